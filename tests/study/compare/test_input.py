import pytest
from typer.testing import CliRunner

from skyband.errors import InputError
from skyband_services.cli.main import app

A3 = "--entry=a={strategy: a3}"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give something to compare"),
        (["--entry=a3"], "should be NAME=KEYS"),
        (["--entry=a=a3"], "as in {strategy: a3}"),
        (["--entry=a={strategy:a3}"], "put a space after the colon"),
        (["--entry=a={stratgy: a3}"], "did you mean 'strategy'?"),
        (["--entry=a={strategy: a4}"], "the entry a: strategy: unknown strategy 'a4'"),
        (["--entry=a={strategy: 'lost.py:plan'}"], "the entry a: strategy: cannot load"),
        (["--entry=a={drones: 1}"], "may not set drones"),
        (["--entry=a={uav_stations: 9}"], "may not set uav_stations"),
        (["--entry=a={budget.credits: 1e9}"], "may not set budget.credits"),
        (["--entry=a={base_price: 0}"], "may not set base_price"),
        ([A3, "--program=a=true"], "two entries are named a"),
        (["--program=p=./lost"], "cannot start './lost'"),
        (["--program=p=sh -c 'open"], "the program p: No closing quotation"),
        ([A3, "--operator=gama"], "paper-1 has no operator 'gama'; did you mean 'gamma'?"),
        ([A3, "--drops=0"], "drops should be a whole number from 1"),
        ([A3, "--join-wait-s=nan"], "--join-wait-s should be over 0"),
        ([A3, "--metric=payment"], "payment cannot rank entries"),
        ([A3, "--metric=on_time"], "paper-1: the metric on_time needs drones with `traffic`"),
        ([A3, "hotspots", "--metric=welfare"], "welfare rises as queues fall behind"),
        ([A3, "paper-1", "paper-1"], "paper-1 is given twice"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    error = CliRunner().invoke(app, ["compare", *words]).exception
    assert isinstance(error, InputError)
    assert message in str(error)
    assert list(tmp_path.iterdir()) == []


def test_a_file_of_the_users_is_not_overwritten(tmp_path):
    (tmp_path / "leaderboard.csv").write_text("mine")
    error = CliRunner().invoke(app, ["compare", A3, f"--out={tmp_path}"]).exception
    assert "leaderboard.csv would be overwritten" in str(error)
