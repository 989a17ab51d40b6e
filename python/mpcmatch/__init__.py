"""Finds every match of patterns in genomes, logs and disk images, here or on a cluster.

    for match in mpcmatch.search("GGATC?", "contigs.fa"):
        print(match.record, match.start, match.end, match.text)
"""

import pkgutil

from mpcmatch._libraries import import_native

# Code that protoc makes of the gRPC API is in mpcmatch.v1, in a folder of the user's own.
__path__ = pkgutil.extend_path(__path__, __name__)
# This comes before the modules that use it, since it explains a missing library.
__version__: str = import_native().version

from mpcmatch._cluster import Cluster, connect  # noqa: E402
from mpcmatch._embedded import count, count_by, explain, search  # noqa: E402
from mpcmatch._errors import (  # noqa: E402
    AccessError, AlreadyExistsError, CancelledError, DataLossError, Error, InvalidArgumentError,
    NotFoundError, ResourceExhaustedError, SearchWarning, TimedOutError, UnavailableError,
)
from mpcmatch._matches import Matches  # noqa: E402
from mpcmatch._operands import Patterns, Text  # noqa: E402
from mpcmatch._options import ClusterOptions, EmbeddedOptions, LoadOptions  # noqa: E402
from mpcmatch._rows import Match  # noqa: E402

__all__ = [
    "search", "count", "count_by", "explain", "connect", "Cluster", "Match", "Matches",
    "Patterns", "Text", "EmbeddedOptions", "ClusterOptions", "LoadOptions",
    "Error", "AccessError", "AlreadyExistsError", "CancelledError", "DataLossError",
    "InvalidArgumentError", "NotFoundError", "ResourceExhaustedError", "TimedOutError",
    "UnavailableError", "SearchWarning",
]
