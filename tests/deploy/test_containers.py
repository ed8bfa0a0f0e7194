"""The default Compose file, as `make compose-up` starts it."""

import re
import subprocess

import pytest

import skyband
from tests.support.compose import docker, project
from tests.support.testbed import in_process, wait_for, with_the_same_absences

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1800)]  # the first test builds the image

OPERATORS = ["alpha", "beta", "gamma"]
SERVICES = ["oracle", "hap-ac", "gateway", *OPERATORS]
ENDLESS = {
    "slots": 100_000,
    "slot_s": 0.5,
    "deadline_s": 2,
    "defaults": {"drones": 20, "required_mbps": 15},
}


@pytest.fixture(scope="module")
def testbed():
    with project(SKYBAND_KEEP_SEAT_S=3600) as made:
        made.said = made.make("compose-up").stdout
        yield made


def statuses(slot):
    return {operator["name"]: operator["status"] for operator in slot["operators"]}


def next_slot(testbed, *dropped):
    """A slot played from now on, in which every operator is ok but for those named."""
    after = wait_for(lambda: testbed.try_get("/v1/allocations"))["slot"]

    def found():
        slot = testbed.try_get("/v1/allocations")
        if slot and slot["slot"] > after:
            missed = [each["name"] for each in slot["operators"] if each["status"] != "ok"]
            return missed == list(dropped) and slot
        return None

    return wait_for(found, f"a slot without {dropped}")


def crash(testbed, name):
    """From inside, since Docker takes its own `kill` as a wish to keep the container down."""
    restarts = testbed.inspect(name)["RestartCount"]
    pid = testbed.inside(name, "cat", "/proc/1/task/1/children").split()[0]
    kill = ["docker", "exec", testbed.container(name), "sh", "-c", f"kill -KILL {pid}"]
    subprocess.run(kill, capture_output=True)
    wait_for(lambda: testbed.inspect(name)["RestartCount"] == restarts + 1, f"{name}'s restart")


def assert_as_in_process(testbed, run_id):
    """No slot is missing, and each that all played is the one that a single process gives."""
    testbed.post(f"/v1/runs/{run_id}/stop")
    slots = testbed.slots(run_id)
    assert [slot["slot"] for slot in slots] == list(range(len(slots)))
    for slot, expected in zip(slots, with_the_same_absences(ENDLESS, slots), strict=True):
        assert slot == expected or set(statuses(slot).values()) != {"ok"}
    return slots


def test_it_plays_paper_1_in_real_time_one_curl_away(testbed):
    curl = re.search(r"curl .*", testbed.said)[0]
    assert curl == f"curl {testbed.url}/v1/allocations"
    assert list(statuses(testbed.get("/v1/allocations"))) == OPERATORS
    testbed.post("/v1/runs/1/stop")
    scenario = testbed.get("/v1/runs/1/scenario")
    overrides = {"slots": 6000, "recorded_by": skyband.__version__}
    assert scenario == skyband.load_scenario("paper-1", overrides).to_dict()
    assert scenario["realtime"]
    assert testbed.play(scenario | {"slots": 3, "realtime": False, "deadline_s": 60}) == in_process(
        scenario | {"slots": 3}
    )


@pytest.mark.parametrize("service", SERVICES)
def test_each_is_healthy_not_root_and_only_the_gateway_is_published(testbed, service):
    wait_for(lambda: testbed.inspect(service)["State"]["Health"]["Status"] == "healthy")
    assert testbed.inside(service, "id", "-u") == "10001"
    ports = testbed.inspect(service)["NetworkSettings"]["Ports"].values()
    published = [f"http://{at['HostIp']}:{at['HostPort']}" for port in ports for at in port or ()]
    assert published == ([testbed.url] if service == "gateway" else [])


def test_the_health_check_fails_when_the_beat_stops(testbed):
    _, check = testbed.inspect("alpha")["Config"]["Healthcheck"]["Test"]
    testbed.inside("alpha", "touch", "--date=1 minute ago", "/tmp/stale")
    for file in ("/tmp/stale", "/tmp/absent"):
        words = ["exec", f"--env=SKYBAND_HEALTH_FILE={file}", testbed.container("alpha")]
        assert docker(*words, "sh", "-c", f"{check}; echo $?") == "1"


def test_no_kernel_is_compiled_at_run_time(testbed):
    words = ["env", "NUMBA_DEBUG_CACHE=1", "python", "-m", "skyband.warm_up"]
    said = testbed.inside("alpha", *words)
    assert "data loaded" in said
    assert "saved" not in said
    assert ".nbc" not in docker("diff", testbed.container("alpha"))


def test_an_operator_holds_its_own_secret_and_no_other(testbed):
    tokens = {name: testbed.inside(name, "cat", "/run/skyband/token") for name in SERVICES[1:]}
    assert len(set(tokens.values())) == 5
    for name in OPERATORS:
        mounts = [(each["Name"], each["RW"]) for each in testbed.inspect(name)["Mounts"]]
        assert mounts == [(f"{testbed.name}_{name}-credentials", False)]
        files = testbed.inside(name, "find", "/run/skyband", "/credentials", "/data", "-type", "f")
        assert files == "/run/skyband/token"
    logs = testbed.compose("logs")
    assert "listening on" in logs
    assert not any(token in logs for token in tokens.values())


def test_an_operator_has_no_route_to_the_gateway(testbed):
    (network,) = testbed.inspect("gateway")["NetworkSettings"]["Networks"].values()
    connect = ["bash", "-c", f"</dev/tcp/{network['IPAddress']}/8000"]
    testbed.inside("hap-ac", *connect)
    # Older engines drop the packets, and newer ones give no route.
    said = testbed.inside("alpha", "sh", "-c", 'timeout 3 "$@" 2>&1; echo $?', "sh", *connect)
    assert said == "124" or "Network is unreachable" in said


def test_one_is_paused_one_is_cut_off_the_hap_ac_is_recreated_and_all_recover(testbed):
    run_id = testbed.start(ENDLESS)
    seen = [next_slot(testbed)]
    beta, gamma = testbed.container("beta"), testbed.container("gamma")
    network, old_hap_ac = f"{testbed.name}_operators", testbed.container("hap-ac")
    docker("pause", beta)
    try:
        seen.append(next_slot(testbed, "beta"))
        docker("network", "disconnect", network, gamma)
        seen.append(next_slot(testbed, "beta", "gamma"))
        testbed.variables["SKYBAND_JOIN_WAIT_S"] = "1"
        testbed.compose("up", "--detach", "--no-build", "--no-deps", "--force-recreate", "hap-ac")
        assert testbed.container("hap-ac") != old_hap_ac
        seen.append(next_slot(testbed, "beta", "gamma"))
        assert list(statuses(seen[-1]).values()) == ["ok", "absent", "absent"]
        assert testbed.http.get("/readyz").json()["missing"] == ["beta", "gamma"]
        assert seen[-1]["operators"][0]["awarded_hz"] > 0
    finally:
        docker("unpause", beta)
        subprocess.run(["docker", "network", "connect", network, gamma], capture_output=True)
    seen.append(next_slot(testbed))
    slots = assert_as_in_process(testbed, run_id)
    assert [slots[slot["slot"]] for slot in seen] == seen
    for name in ("beta", "gamma"):
        assert "late" in [statuses(slot)[name] for slot in slots]
    assert [testbed.inspect(name)["RestartCount"] for name in OPERATORS] == [0, 0, 0]


def test_killed_services_are_restarted_and_down_and_up_resumes_the_run(testbed):
    run_id = testbed.start(ENDLESS)
    seen = [next_slot(testbed)]
    for name in ("oracle", "hap-ac", "gateway", "alpha"):
        crash(testbed, name)
    seen.append(next_slot(testbed))
    testbed.make("compose-down")
    assert not any(map(testbed.container, SERVICES))
    testbed.make("compose-up")
    seen.append(next_slot(testbed))
    assert testbed.http.get("/v1/allocations").headers["Skyband-Run"] == str(run_id)
    slots = assert_as_in_process(testbed, run_id)
    assert [slots[slot["slot"]] for slot in seen] == seen


def test_a_users_operator_keeps_its_seat(testbed):
    """It comes last, since gamma's seat stays kept."""
    ours, mine = "skyband-python", "skyband-python (strategy random)"

    def step():
        testbed.post(f"/v1/runs/{run_id}/step")

    def once_ours_says(cause, count):
        def said():
            return testbed.compose("logs", "gamma").count(f"waiting for its seat: {cause}") >= count

        wait_for(said, "our gamma to keep out")

    run_id = testbed.start(ENDLESS | {"deadline_s": 60}, paused=True)
    step()
    gamma = testbed.inspect("gamma")
    words = [f"--env={each}" for each in gamma["Config"]["Env"] if each.startswith("SKYBAND_")]
    words = [word for word in words if "STAND_IN" not in word]
    words += [f"--network={testbed.name}_operators", f"--volumes-from={gamma['Id']}", "--init"]
    user = docker("create", *words, "skyband", "skyband", "serve", "operator", "--strategy=random")
    try:
        docker("start", user)
        once_ours_says(f"{mine!r} holds it", 1)
        step()
        crash(testbed, "gamma")
        once_ours_says(f"{mine!r} holds it", 2)
        step()
        docker("stop", user)
        once_ours_says(f"it is kept for {mine!r}", 1)
        step()
        docker("start", user)
        testbed.wait_until_ready()
        step()
        assert docker("inspect", "--format={{.State.Status}}", user) == "running"
    finally:
        docker("rm", "--force", user)
    played = [slot["operators"][2] for slot in testbed.slots(run_id)]
    assert [own["implementation"] for own in played] == [ours, mine, mine, None, mine]
    assert [own["status"] for own in played] == ["ok", "ok", "ok", "absent", "ok"]
    assert testbed.inspect("gamma")["RestartCount"] == gamma["RestartCount"] + 1
    [warning] = testbed.get(f"/v1/runs/{run_id}")["summary"]["cautions"]
    assert warning.endswith(f"{ours!r} in 1 slot, {mine!r} in 3 slots")
