"""Real `skyband serve` processes, without the `skyband up` that would look after them."""

import json
import subprocess

from skyband_services.local.layout import reserved_port
from tests.support.command import SKYBAND
from tests.support.testbed import wait_for

SOLO = {"slots": 2, "realtime": False, "deadline_s": 60, "operators": {"alpha": {"drones": 5}}}


class ByHand:
    """Services that are started one by one, each with a log of its own."""

    def __init__(self, folder, stack):
        self.folder, self._stack, self._processes = folder, stack, {}
        self.oracle, self.hap_ac, self.gateway = (
            f"127.0.0.1:{stack.enter_context(reserved_port('127.0.0.1', 0))}" for _ in range(3)
        )
        self.issued = folder / "data/credentials"
        (folder / "solo.json").write_text(json.dumps(SOLO))

    def start(self, role, *words):
        own = f"--credentials={self.issued / role}"
        usual = {
            "oracle": [f"--listen={self.oracle}", "--data=data", "--scenario=solo.json"],
            "hap-ac": [f"--listen={self.hap_ac}", f"--oracle={self.oracle}", own],
            "gateway": [f"--listen={self.gateway}", own, *self._both()],
            "operator": self._both(),
        }
        log = self._stack.enter_context((self.folder / f"{role}.log").open("w"))
        command = [*SKYBAND, "serve", role, *usual[role], *words]
        process = self._processes[role] = subprocess.Popen(command, cwd=self.folder, stderr=log)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)

    def stop(self, role):
        self._processes[role].terminate()
        assert self._processes[role].wait() == 0

    def log(self, role):
        *lines, _ = (self.folder / f"{role}.log").read_text().split("\n")
        return [json.loads(line)["message"] for line in lines]

    def says(self, role, what, cause=""):
        def said():
            assert self._processes[role].poll() is None, self.log(role)
            return any(each.startswith(what) and cause in each for each in self.log(role))

        wait_for(said, f"the {role} to say {what} {cause}")

    def address(self, role):
        return {"oracle": self.oracle, "hap-ac": self.hap_ac}[role]

    def credentials(self, operator):
        return self.issued / "operators" / operator

    def _both(self):
        return [f"--oracle={self.oracle}", f"--hap-ac={self.hap_ac}"]
