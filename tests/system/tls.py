"""Certificates for the tests of TLS."""

import subprocess
from pathlib import Path


def certificate(folder: Path, name: str = "ours") -> tuple[Path, Path]:
    """A self-signed certificate for 127.0.0.1, which is its own authority, and its key."""
    cert, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1",
         "-keyout", key, "-out", cert], check=True, capture_output=True)
    return cert, key


def tls_flags(cert: Path, key: Path) -> list[object]:
    """For a daemon that shares this certificate with all the others."""
    return ["--tls-cert", cert, "--tls-key", key, "--tls-ca", cert]
