"""`skyband credentials`, and services that share no disk."""

import shutil
import socket
import ssl
import subprocess
from contextlib import ExitStack, closing

import pytest

from tests.support.command import SKYBAND, refusal, skyband
from tests.support.compose import free_port
from tests.support.testbed import PATIENCE_S, Api, in_process

TLS = {"ca.pem", "cert.pem", "key.pem"}


def make(out, operators, *words):
    """What became of each folder."""
    done = skyband("credentials", "--operators", operators, "--out", ".", *words, cwd=out)
    assert done.returncode == 0, done.stderr
    lines = done.stdout.partition("\n\n")[0].splitlines()
    return {folder: outcome for outcome, folder in (line.split(maxsplit=1) for line in lines)}


def contents(out):
    return {str(f.relative_to(out)): f.read_bytes() for f in out.rglob("*") if f.is_file()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    out = tmp_path_factory.mktemp("credentials")
    assert set(make(out, "alpha,Télé 2", "--host=Lab.example").values()) == {"new"}
    return out


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def test_each_folder_holds_its_own_secrets_and_no_more(original):
    files = contents(original)
    expected = {
        "authority": {"authority.pem", "signing-key"},
        "oracle": {"signing-key", *TLS},
        "hap-ac": {"signing-key", "token", *TLS},
        "gateway": {"api-token", "token", *TLS},
        "operators/alpha": {"token", *TLS},
        "operators/Télé 2": {"token", *TLS},
    }
    assert files.keys() == {f"{each}/{name}" for each in expected for name in expected[each]}
    own = [text for name, text in files.items() if name.endswith(("token", "key.pem"))]
    assert len(set(own)) == len(own)
    key = files["authority/authority.pem"].splitlines()[2]
    assert [name for name, text in files.items() if key in text] == ["authority/authority.pem"]
    assert not any((original / name).stat().st_mode & 0o077 for name in files)


def test_a_second_call_adds_and_what_was_handed_out_stays(out):
    before = contents(out)
    outcomes = make(out, "alpha,beta", "--host=lab.example")
    assert outcomes.pop("operators/beta") == "new"
    assert set(outcomes.values()) == {"kept"}
    assert before.items() < contents(out).items()


def test_services_that_share_no_folder_play_as_one_process_does(out, tmp_path):
    outcomes = make(out, "alpha,beta", "--host=127.0.0.1")
    assert {each for each in outcomes if outcomes[each] == "renewed"} == {"oracle", "hap-ac"}
    shutil.rmtree(out / "authority")
    before = contents(out)
    ports = {role: free_port() for role in ("oracle", "hap-ac", "gateway")}
    servers = {f"SKYBAND_{role.upper().replace('-', '_')}": ports[role] for role in ports}
    variables = [f"{name}=127.0.0.1:{port}" for name, port in servers.items()]
    commands = {
        role: [role, f"--listen=127.0.0.1:{port}", "--credentials=.", "--tls"]
        for role, port in ports.items()
    }
    commands["oracle"] += ["--idle", f"--data={tmp_path / 'data'}"]
    commands["hap-ac"] += ["--join-wait-s=600"]
    for name in ("alpha", "beta"):
        commands[f"operators/{name}"] = ["operator", "--token-file=token", "--tls-dir=."]
    scenario = {"slots": 3, "operators": {"alpha": {}, "beta": {}}, "defaults": {"drones": 10}}
    expected = in_process(scenario)  # first, so that no service has kernels to compile
    with ExitStack() as running:
        for folder, words in commands.items():
            process = subprocess.Popen(
                ["env", *variables, *SKYBAND, "serve", *words], cwd=out / folder
            )
            running.enter_context(process)
            running.callback(process.kill)
        gateway = Api(f"http://127.0.0.1:{ports['gateway']}")
        running.enter_context(closing(gateway.http))
        gateway.wait_until_ready()
        assert gateway.play(scenario) == expected
        for role in ("oracle", "hap-ac"):
            for host in ("skyband", "lab.example", "127.0.0.1"):
                greet(ports[role], host, out / "operators/Télé 2")
            with pytest.raises(ssl.SSLCertVerificationError):
                greet(ports[role], "other.example", out / "operators/Télé 2")
    assert contents(out) == before
    assert not (tmp_path / "data/secrets").exists()


def greet(port, host, folder):
    """A TLS handshake by OpenSSL, which checks that the server proves `host`."""
    context = ssl.create_default_context(cafile=folder / "ca.pem")
    context.load_cert_chain(folder / "cert.pem", folder / "key.pem")
    context.set_alpn_protocols(["h2"])
    with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as plain:
        context.wrap_socket(plain, server_hostname=host).close()


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("authority/signing-key", None, "not the keys that made them"),
        ("authority/authority.pem", b"cut short", "damaged"),
        ("operators/alpha/token", b"another testbed's", "alpha/token was not made with"),
        ("gateway/ca.pem", b"another testbed's", "gateway/ca.pem was not made with"),
    ],
)
def test_it_writes_over_nothing_that_it_cannot_account_for(out, file, content, cause):
    (out / file).write_bytes(content) if content else (out / file).unlink()
    before = contents(out)
    assert cause in refusal("credentials", "--operators=alpha,beta", f"--out={out}")
    assert contents(out) == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--operators=../x"], "cannot name an operator"),
        (["--operators=,"], "at least one"),
        (["--operators=alpha", "--host=lab.example:50051"], "with no port"),
    ],
)
def test_bad_words_are_refused_before_anything_is_written(tmp_path, words, cause):
    assert cause in refusal("credentials", *words, f"--out={tmp_path / 'out'}")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("folder", "words", "cause"),
    [("gateway", [], "give the oracle the folder"), (".", ["--seats=alpha"], "ahead of time")],
)
def test_an_oracle_never_writes_into_them(out, tmp_path, folder, words, cause):
    before = contents(out)
    words = [*words, f"--credentials={out / folder}", f"--data={tmp_path / 'data'}"]
    assert cause in refusal("serve", "oracle", "--listen=127.0.0.1:0", *words)
    assert contents(out) == before
