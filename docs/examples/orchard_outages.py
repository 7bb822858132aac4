"""Print a made-up month of outages for the sensors of orchard.csv. It is stored as orchard_outages.csv."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

START, MINUTES = datetime(2025, 6, 1), 30 * 24 * 60
MEAN_TIME_UP, SHORTEST_OUTAGE, LONGEST_OUTAGE = 4 * 24 * 60, 20, 24 * 60  # all in minutes
POWER_CUT = (17 * 24 * 60 + 14 * 60, 150)  # its start and its length

with Path(__file__).with_name("orchard.csv").open(encoding="utf-8") as file:
    sensors = [row[0] for row in csv.reader(file)][1:]

rng = random.Random(1)
outages = [(*POWER_CUT, sensor) for sensor in sensors[:8]]
for sensor in sensors:
    minute = round(rng.expovariate(1 / MEAN_TIME_UP))
    while minute < MINUTES:
        # Most outages are a restart. A few last until someone comes to change the battery.
        length = min(round(SHORTEST_OUTAGE * rng.paretovariate(0.8)), LONGEST_OUTAGE, MINUTES - minute)
        outages.append((minute, length, sensor))
        minute += length + round(rng.expovariate(1 / MEAN_TIME_UP))

print("start,end,node")
for minute, length, sensor in sorted(outages):
    start, end = (START + timedelta(minutes=time) for time in (minute, minute + length))
    print(f"{start:%Y-%m-%d %H:%M},{end:%Y-%m-%d %H:%M},{sensor}")
