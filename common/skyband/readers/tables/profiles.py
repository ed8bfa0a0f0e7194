"""The tools whose tables are known, and what their headings do not say.

A word here is a heading in lower case, with neither punctuation nor spaces. `word:unit` gives its
unit. A role that a profile leaves out is found by its usual headings.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from skyband.readers.tables.headings import Heading


@dataclass(frozen=True, eq=False)
class Profile:
    """What is known of one tool's tables."""

    name: str | None = None
    signs: str = ""  # the headings that give the tool away, with | between alternatives
    kind: Literal["tracks", "sites"] | None = "tracks"
    roles: dict[str, str] = field(default_factory=dict)  # each role's headings, the best first
    ignored: str = ""  # headings that look like a role's and are not
    note: str = ""
    footer: str = ""  # how the line starts that ends the rows
    ragged: bool = False  # a row may have more or fewer cells than the header
    sparse: bool = False  # a blank id or fix means what the row before said
    autopilot: bool = False  # whole degrees are in 1e-7, and whole heights beside them in mm
    microseconds: bool = False  # the clock counts them, unless someone converted it
    unsure_height: bool = False  # some versions or settings put an altitude in the height's column
    zero_is_ground: bool = False  # an altitude of 0 stands for "on the ground"
    planned: bool = False  # its adapter has applied `speed_mps` and `ground_m`
    drawn: bool = False  # the track may be a plan, which need not start on the ground

    def headings(self, role: str) -> dict[str, str | None]:
        """The headings of a role, each with its unit."""
        parts = (word.partition(":") for word in self.roles.get(role, "").split())
        return {word: unit or None for word, _, unit in parts}


GENERAL = Profile(kind=None)

_PX4_UTC = {"utc": "timeutcusec:us"}
_ARDUPILOT = {"fix": "status", "utc": "timestamp", "receiver": "i instance"}
_MESSAGES = ("globalpositionint", "gpsrawint", "gps2raw")

PROFILES = [
    Profile(
        "PX4 local position",
        "x y z xyvalid | x y z xyglobal | x y z reflat",
        roles={"x": "y", "y": "x", "down": "z", **_PX4_UTC}
        | {"origin_latitude": "reflat", "origin_longitude": "reflon"},
        note="PX4's local x, y and z point north, east and down, and were turned",
        microseconds=True,
    ),
    Profile(
        "PX4",
        "timestampsample | altellipsoid | altitudeellipsoid | eph | xyvalid | latlonvalid",
        roles=_PX4_UTC,
        ignored="deviceid",  # the GPS receiver's
        autopilot=True,
        microseconds=True,
    ),
    Profile(
        "ArduPilot POS",
        "lat lng relhomealt | timeus lat lng relalt",
        roles=_ARDUPILOT | {"height": "relhomealt relalt"},
    ),
    Profile(
        "ArduPilot GPS",
        "lat lng status nsats | lat lng status gms | lat lng status timeus | lat lng status timems",
        # Before TimeUS, T counted from boot, and TimeMS or Time from the start of the GPS week.
        roles=_ARDUPILOT | {"time": "timeus t:ms timems time:ms", "height": "relalt ralt"},
        unsure_height=True,
    ),
    Profile(
        "MAVLink",
        " | ".join(f"{message}lat" for message in _MESSAGES),
        roles={
            # A receiver's own time_usec counts from boot or from 1970, and may switch.
            "time": "globalpositioninttimebootms timestamp gpsrawinttimeusec",
            "utc": "timestamp",
            "latitude": " ".join(f"{message}lat:deg_e7" for message in _MESSAGES),
            "longitude": " ".join(f"{message}lon:deg_e7" for message in _MESSAGES),
            "height": "globalpositionintrelativealt:mm",
            "altitude": " ".join(f"{message}alt:mm" for message in _MESSAGES),
            "fix": "gpsrawintfixtype gps2rawfixtype",
        },
        sparse=True,
    ),
    Profile(
        "MAVLink local position",
        "localpositionnedx",
        roles={"time": "localpositionnedtimebootms"}
        | {"x": "localpositionnedy", "y": "localpositionnedx", "down": "localpositionnedz"},
        note="MAVLink's local x, y and z point north, east and down, and were turned",
    ),
    Profile(
        "ROS NavSatFix",
        "fieldlatitude fieldstatusstatus",
        roles={"time": "fieldheaderstamp:ns", "altitude": "fieldaltitude:m"}
        | {"latitude": "fieldlatitude:deg", "longitude": "fieldlongitude:deg"},
    ),
    Profile(
        "u-blox",
        "itow hmsl",
        roles={"time": "itow:ms", "altitude": "hmsl"},
        ignored="height",  # above the ellipsoid
        autopilot=True,
    ),
    Profile(
        "Litchi",
        "ultrasonicheight | curvesize | istakingphoto | istakingvideo",
        roles={"height": "heightabovetakeoff ascent altitude"},
    ),
    Profile("AirData", "heightabovetakeoff altitudeabovesealevel"),
    Profile("DJI flight record", "osdlatitude", roles={"satellites": "osdgpsnum"}),
    Profile(
        "DatCon",
        "clockoffsettime | tick offsettime",
        roles={
            # GPS:Time is hhmmss, and flightTime stands still until take-off.
            "time": "clockoffsettime:s offsettime:s",
            "latitude": "imuatti0latitude gpslat gps0lat",
            "longitude": "imuatti0longitude gpslong gps0long",
            "height": "imuatti0relativeheightc imuatti0relativeheight generalrelativeheight "
            "osddatarelativeheight relativeheight",
            "altitude": "gpsheightmsl gps0heightmsl",
            "satellites": "imuatti0numsats gpsnumsv gps0numsv",
        },
        ignored="gpsdate",
    ),
    Profile(
        "DroneDeploy",
        "aircraftlatitude aircraftbarometricaltitude",
        roles={"time": "elapsedtime:s", "height": "aircraftbarometricaltitude:ft"},
        footer="#Flight Recorder Session End",
        ragged=True,
    ),
    Profile(
        "G-NetTrack",
        "timestamp longitude latitude operatorname | timestamp longitude latitude networktech",
        roles={"height": "height", "provider": "location"},
        ignored="deviceid",
        ragged=True,
        unsure_height=True,
    ),
    Profile(
        "OpenSky",
        "icao24 baroaltitude | icao24 geoaltitude velocity | baroaltitude truetrack",
        roles={
            "time": "time timestamp timeposition lastposupdate lastcontact",
            "id": "icao24",
            "altitude": "geoaltitude:m baroaltitude:m",
            "updated": "lastposupdate timeposition",
        },
    ),
    Profile(
        "OpenSky, by the traffic library",
        "icao24 altitude groundspeed verticalrate",
        roles={"id": "flightid icao24", "altitude": "altitude:ft geoaltitude:ft"},
    ),
    Profile(
        "Flightradar24",
        "callsign position altitude direction | callsign position altitude utc"
        " | gspeed vspeed squawk | snapshotid radarid",
        roles={
            "time": "timestamp snapshotid:s",
            "position": "position:lat_lon",
            "altitude": "altitude:ft alt:ft",
        },
        ignored="track",
        sparse=True,
        zero_is_ground=True,
    ),
    Profile(
        "OpenCelliD",
        "radio mcc net cell | radio mcc mnc cellid range",
        "sites",
        {"radio": "radio", "country": "mcc", "network": "net mnc", "cell": "cell cellid"},
    ),
    Profile("ISED (Canada)", "txantheight | txantht", "sites"),
    Profile("ACMA (Australia)", "siteid siteprecision", "sites"),
    Profile(
        "ANFR (France)",
        "cornbdglat | supid coordonnees | stanmanfr coordonnees",
        "sites",
        {
            "id": "supid",
            "position": "coordonnees:lat_lon",
            "latitude": "cornbdglat",
            "latitude_minutes": "cornbmnlat",
            "latitude_seconds": "cornbsclat",
            "north_south": "corcdnslat",
            "longitude": "cornbdglon",
            "longitude_minutes": "cornbmnlon",
            "longitude_seconds": "cornbsclon",
            "east_west": "corcdewlon",
            "height": "aernbaltbas supnmhaut",
        },
    ),
    Profile(
        "Anatel (Brazil)",
        "numestacao alturaantena",
        "sites",
        {"id": "numestacao", "height": "alturaantena"},
    ),
    Profile("Ofcom Sitefinder (UK)", "opref sitengr", "sites", {"id": "opref"}),
    Profile(
        "UKE (Poland)",
        "szergeogrstacji",
        "sites",
        {"id": "idstacji", "latitude": "szergeogrstacji", "longitude": "dłgeogrstacji"},
    ),
]
PROFILE_WORDS = {
    word.partition(":")[0]
    for profile in PROFILES
    for word in " ".join([profile.signs, *profile.roles.values()]).split()
    if len(word) > 3
}


def named(name: str) -> Profile:
    return next(profile for profile in PROFILES if profile.name == name)


def recognise(headings: Sequence[Heading]) -> Profile:
    words = {word for heading in headings for word in heading.words}
    for profile in PROFILES:
        if any(words.issuperset(signs.split()) for signs in profile.signs.split("|")):
            return profile
    return GENERAL
