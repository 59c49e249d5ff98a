"""What runs in a worker: functions from a snapshot of a text to plain data. None may load pygls."""
