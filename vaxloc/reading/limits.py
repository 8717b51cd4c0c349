"""How much input is accepted. Past these sizes the answer is a refusal, before memory runs out."""

MOST_ROWS = 1_000_000  # regions, or stations
MOST_DISTANCES = 25_000_000
MOST_SCENARIOS = 500
MOST_CELLS = 25_000_000  # in the rectangle from A1 to a sheet's last filled row and column
MOST_FILE_BYTES = 250 * 2**20
MOST_UNZIPPED_BYTES = 2**30
MOST_PART_BYTES = 500 * 2**20  # one sheet of a workbook, unzipped
MOST_OWN_BYTES = 8 * 2**30  # of the sheets that vaxloc wrote, unzipped, which the three above leave out
MOST_DISTANCE_FILE_BYTES = 2 * 2**30
MOST_TEXT = 400_000_000  # letters in all the cells that are read, each repetition counted
MOST_LETTERS = 32_767  # in one cell of a workbook
MOST_EXTRACT_BYTES = 2 * 10**9  # of an OpenStreetMap extract
