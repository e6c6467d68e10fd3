"""The one reader of the spreadsheets people bring: bytes → grid → table → checked columns."""
