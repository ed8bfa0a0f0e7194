import os
import subprocess
import sys

KERNEL = """
from skyband.compiled import compiled

@compiled
def double(x):
    return 2 * x

print(double(21), len(double.build().stats.cache_hits))
"""


def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run():
        return subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=env, text=True)

    assert run() == "42 0\n"
    for pattern, kept_bytes in (("*.nbi", 0), ("*.nbc", 0), ("*.nbc", 500)):
        [file] = tmp_path.rglob(pattern)
        file.write_bytes(file.read_bytes()[:kept_bytes])
        assert run() == "42 0\n"
    assert run() == "42 1\n"


def test_of_processes_that_start_together_only_one_compiles(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    words = [sys.executable, tmp_path / "kernel.py"]
    started = [
        subprocess.Popen(words, env=env, stdout=subprocess.PIPE, text=True) for _ in range(3)
    ]
    assert sorted(each.communicate()[0] for each in started) == ["42 0\n", "42 1\n", "42 1\n"]


THREADS = """
from concurrent.futures import ThreadPoolExecutor
from skyband.compiled import pure

@pure
def double(x: float) -> float:
    return 2 * x

print(*ThreadPoolExecutor(4).map(double, range(4)))
"""


def test_of_threads_that_start_together_only_one_compiles(tmp_path):
    (tmp_path / "kernel.py").write_text(THREADS)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    printed = subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=env, text=True)
    assert printed == "0.0 2.0 4.0 6.0\n"
    assert len(list(tmp_path.rglob("*.nbc"))) == 1
