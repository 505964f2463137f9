"""The names that make an MCAP file a recording. Every later release must read them."""

FORMAT = 1
SUFFIX = ".mcap"
MAGIC = b"\x89MCAP0\r\n"

METADATA = "mouse_arm"  # the record with `format`, `rig` and `source`
RIG_ATTACHMENT = "rig.yaml"

COUNTS, OUTPUTS = "/counts", "/outputs"
