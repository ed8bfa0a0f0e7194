"""Every limit on input, each well above real use."""

OPERATORS = 64
DRONES = 100_000  # per operator
STATIONS = 1_000  # per operator
LINKS = 4_000_000  # stations times drones, per operator
TOTAL_LINKS = 32_000_000  # the same over all operators
GAP_LINKS = 200_000  # the same, for a slot whose gaps are asked for
SLOTS = 10_000_000
BAND_MHZ = 10_000
GROUPS = 1_000  # per operator
CHANGES = 20_000  # per run
ID_CHARACTERS = 100
QUEUED_PACKETS = 1_000_000  # per operator, on average, if it served nobody
REPORT_SLOTS = 1_000  # how old a report may be
LINK_STEPS = 1_000
ACCESS_POINTS = 10_000
CUT_ANGLES = 3_601  # in each of an antenna pattern's two cuts
COVERAGE_LINKS = 40_000_000  # stations times a coverage map's points

ROUNDS = 200  # per auction
PRICES_PER_ROUND = 4_096
PRICE_TICKS = 10**12  # the ceiling, at which every bid is zero
BID_HZ = DRONES * BAND_MHZ * 10**6

MEMORY_BYTES = 2**20  # what an operator may keep from one slot to the next
PARAMS_BYTES = 2**16  # as JSON; they travel with every channel

SCENARIO_BYTES = 32 * 2**20  # sent over the network, apart from its files' packed values
JSON_VALUES = 1_000_000  # sent over the network
MAPPING_KEYS = 2_000
YAML_BYTES = 2**18  # its parser is far slower than JSON's
YAML_DEPTH = 32
YAML_NODES = 50_000  # with every alias expanded

FILE_BYTES = 2**30  # a track, site or gains file, once inflated
DOCUMENT_BYTES = 2**28  # KML, JSON, and all that an archive holds
PATTERN_BYTES = 2**22
XML_DEPTH = 200
FILE_LINES = 10_000_000
TRACK_S = 10_000_000  # from a file's first fix to its last
PACKED_VALUES = 16_000_000  # in a whole scenario: four for each fix, and one for each gain
BODY_BYTES = SCENARIO_BYTES + 11 * PACKED_VALUES  # eight bytes each, in base64

REQUEST_BYTES = 33 * 2**20  # any one message to the oracle
MESSAGE_BYTES = 128 * 2**20  # the channel of an operator with LINKS links fits
STREAM_MESSAGE_BYTES = 2**21  # an operator's message to the HAP-AC; a curve of DRONES steps fits
TEXT_CHARACTERS = 500  # a reason or an implementation's name is cut to this

CHANNEL_CALLS = 8  # GetChannel calls of one operator in one slot
PLAN_CALLS = OPERATORS + 16  # SubmitPlan calls: each dropped rival brings a new award
STORE_GB = 20.0  # the default; a full store pauses the run
PAGE = 1_000  # runs or slots in one reply
PAGE_BYTES = 16 * 2**20
SUBSCRIBERS = 200  # open event streams
