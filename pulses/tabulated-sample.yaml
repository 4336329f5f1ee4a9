# A tabulated pulse. Copy it and its table to make your own.
file: tabulated-sample.csv
