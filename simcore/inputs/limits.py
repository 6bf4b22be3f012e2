"""The most that Railcast reads. Each limit lies well above ten networks of Kraków's size."""

LARGEST_FILE = 1 << 30  # bytes; also of what a workbook unpacks to
LARGEST_SCENARIO = 2 << 30  # bytes of all files
LARGEST_FEED = 16 << 30  # bytes, unpacked; it is read in blocks, so this bounds the time
MOST_FEED_ROWS = 300_000_000  # of one file of a feed, which is filtered as it is read
MOST_FILES = 500
MOST_ENTITIES = 2_000_000  # of a drawing, with those of a block counted wherever it is inserted
DEEPEST_BLOCK = 16
MOST_POINTS = 5_000_000  # of track
MOST_ROWS = 20_000_000  # of one table, of those kept from a feed's file, and of a day's visits
MOST_CELLS = 20_000_000  # of a grid or a workbook, from A1 to the last filled row and column
MOST_REPLICATIONS = 100_000
LARGEST_ARCHIVE = 256 << 30  # bytes of positions, which are read in blocks
MOST_MESSAGES = 2_000_000  # files of positions: a month of two feeds, each polled every 3 s
MOST_POSITIONS = 150_000_000  # near the track: a month of 600 trams, each reporting every 10 s
MOST_JOURNEYS = 10_000_000  # of passengers, in a day
