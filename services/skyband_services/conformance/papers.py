"""A second folder of credentials for the operator, whose contents and timing a case decides."""

from pathlib import Path
from tempfile import mkdtemp

from skyband_services.conformance.stage import Stage
from skyband_services.rpc.credentials import CA, CERTIFICATE, PRIVATE_KEY, TOKEN


class Papers:
    """The folder starts empty. It lies in the usual one, which a container may have mounted."""

    def __init__(self, stage: Stage) -> None:
        self._usual = Path(stage.variables["SKYBAND_TOKEN_FILE"]).parent
        self.folder = Path(mkdtemp(dir=self._usual))
        self.folder.chmod(0o755)
        self.token = (self._usual / TOKEN).read_text()
        self._tls = "SKYBAND_TLS_DIR" in stage.variables
        self.variables = {"SKYBAND_TOKEN_FILE": str(self.folder / TOKEN)}
        if self._tls:
            self.variables["SKYBAND_TLS_DIR"] = str(self.folder)

    def write(self, token: str) -> None:
        """As the oracle does: each file whole, and the token last."""
        names = (CA, CERTIFICATE, PRIVATE_KEY) if self._tls else ()
        files = {name: (self._usual / name).read_text() for name in names} | {TOKEN: token}
        for name, text in files.items():
            draft = self.folder / f".{name}"
            draft.write_text(text)
            draft.chmod(0o644)
            draft.replace(self.folder / name)
