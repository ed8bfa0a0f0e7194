"""A slot's compact frame says what its whole result says."""

import pytest

from tests.support.gap import GAP
from tests.support.worlds import CROWDED, LIMITED, TOWN

pytestmark = pytest.mark.slow


def check_drones(columns, own, floor_mbps):
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for row, drone in zip(rows, own["drones"], strict=True):
        licensed, unlicensed, traffic = drone["licensed"], drone["unlicensed"], drone["traffic"]
        mbps, required = licensed["mbps"] + unlicensed["mbps"], drone["required_mbps"]
        met, fed = (mbps >= target * (1 - 1e-6) for target in (required, floor_mbps))
        assert row == {
            "id": drone["id"],
            "position_m": pytest.approx(drone["position_m"], abs=0.00501),
            "required_mbps": pytest.approx(required, rel=2e-7),
            "mbps": pytest.approx(mbps, rel=2e-7),
            "verdict": 3 if traffic and not required else 0 if met else 1 if fed else 2,
            "sinr_db": pytest.approx(licensed["sinr_db"], abs=0.0501),
            "licensed_station": -1 if licensed["station"] is None else licensed["station"],
            "unlicensed_station": unlicensed["station"] if unlicensed["hz"] else -1,
            "handover": drone["handover"],
            "ground": drone["ground"],
            "queued_bits": traffic and traffic["queued_bits"],
            "packets_late": traffic["packets_late"] if traffic else 0,
        }


@pytest.mark.parametrize("scenario", [CROWDED, TOWN, LIMITED, GAP], ids=range(4))
def test_a_frame_agrees_with_its_slot(testbed, scenario):
    slots = testbed.play(scenario)
    run = f"/v1/runs/{testbed.get('/v1/runs')['runs'][0]['id']}"
    floor_mbps = testbed.get(f"{run}/scenario")["floor_mbps"]
    for slot, listed in zip(slots, testbed.get(f"{run}/slots")["slots"], strict=True):
        frame = testbed.get(f"{run}/slots/{slot['slot']}/frame")
        assert frame | {"operators": None} == slot | {"operators": None}
        operators = (each["operators"] for each in (frame, slot, listed))
        for compact, own, timing in zip(*operators, strict=True):
            check_drones(compact.pop("drones"), own, floor_mbps)
            assert compact.pop("answer_s") == timing["answer_s"]
            assert own.keys() - compact.keys() == {"drones", "departed", "aerial", "ground"}
            assert compact == {key: own[key] for key in compact}


def test_a_frame_is_packed_only_for_a_client_that_takes_it(testbed):
    def ask(encodings):
        return testbed.http.get("/v1/runs/1/slots/0/frame", headers={"Accept-Encoding": encodings})

    packed, whole = ask("deflate, gzip"), testbed.http.get("/v1/runs/1/slots/0")
    assert packed.headers["Content-Encoding"] == "gzip"
    assert packed.num_bytes_downloaded < len(whole.content) / 3
    for plain in map(ask, ("identity", "gzip;q=0")):
        assert "Content-Encoding" not in plain.headers
        assert plain.content == packed.content


def test_a_slot_that_is_not_there_has_no_frame(testbed):
    reply = testbed.http.get("/v1/runs/1/slots/3/frame")
    assert (reply.status_code, "0 to 2" in reply.json()["detail"]) == (404, True)
