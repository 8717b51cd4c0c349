"""The side of the buttons that runs in Python, through xlwings."""
