# Any image of Debian 12 with working apt sources.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
# The path of a package in the build context, to use in place of compiling.
ARG PACKAGE=
WORKDIR /src
COPY scripts/lib/packages.sh /tmp/
RUN [ -n "$PACKAGE" ] || bash -c \
    '. /tmp/packages.sh && install_packages "${BUILD_PACKAGES[@]}" "${PACKAGING_PACKAGES[@]}"'
COPY . .
RUN package="${PACKAGE:-$(scripts/package)}" && cp "$package" /mpcmatch.deb

FROM ${BASE}
COPY --from=build /mpcmatch.deb /tmp/
RUN apt-get update -qq \
    && apt-get install -qq -y --no-install-recommends /tmp/mpcmatch.deb curl \
    && rm -rf /tmp/mpcmatch.deb /var/lib/apt/lists/* \
    && useradd --uid 10070 --user-group mpcmatch \
    && install -d -o mpcmatch -g mpcmatch /data
USER 10070:10070
CMD ["mpcctl", "--help"]
