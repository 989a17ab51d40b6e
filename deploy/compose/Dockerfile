# PostgreSQL for the catalog of docker-compose.yml's profile "standby". Its user is "mpc", and the
# password is what PGPASSWORD holds at the first start.
ARG BASE=debian:12-slim

FROM ${BASE}
RUN mkdir -p /etc/postgresql-common/createcluster.d \
    && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.d/none.conf \
    && apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends postgresql-15 \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o postgres -g postgres /data
ENV PATH=/usr/lib/postgresql/15/bin:$PATH PGDATA=/data/catalog
USER postgres
STOPSIGNAL SIGINT
CMD ["bash", "-ec", "if [ ! -d $PGDATA ]; then \
      rm -rf /data/new; \
      initdb --username=mpc --auth=scram-sha-256 --pwfile=<(echo \"$PGPASSWORD\") /data/new; \
      echo 'host all mpc samenet scram-sha-256' >>/data/new/pg_hba.conf; \
      mv /data/new $PGDATA; \
    fi; \
    exec postgres -h 0.0.0.0"]
