"""The inside of an .xlsx file: new sheets go in, and every other part stays byte for byte."""
