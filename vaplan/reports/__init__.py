"""Documentation text, tables, Excel and Word, all made from results and none computing any."""
