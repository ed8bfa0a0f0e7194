"""`skyband proto` in a checkout. tests/deploy/test_install.py runs it from a wheel."""

import subprocess
import sys

from google.protobuf.descriptor_pb2 import FileDescriptorSet

from tests.support.command import refusal, skyband


def test_the_files_compile_alone_and_hold_only_an_operators_services(tmp_path):
    written = skyband("proto", "--out", "api", cwd=tmp_path).stdout.split()
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-Iapi", "--descriptor_set_out=set"]
    subprocess.run([*protoc, *written], cwd=tmp_path, check=True)
    files = FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file
    assert len(files) == len(list(tmp_path.rglob("*.proto"))) == 4
    services = {service.name for file in files for service in file.service}
    assert services == {"AuctionService", "OracleService"}
    assert skyband("proto", "--out", "api", cwd=tmp_path).stdout.split() == written


def test_an_edited_file_is_kept(tmp_path):
    (edited := tmp_path / "skyband/v1/plan.proto").parent.mkdir(parents=True)
    edited.write_text("mine")
    assert f"{edited} exists and differs" in refusal("proto", "--out", tmp_path)
    assert [file.read_text() for file in edited.parent.iterdir()] == ["mine"]


def test_out_must_be_a_folder(tmp_path):
    (file := tmp_path / "file").touch()
    assert "Not a directory" in refusal("proto", "--out", file)
