"""Files to cells, and cells to tables of numbers and texts. What the tables mean is for `vaxloc.study` to say."""
