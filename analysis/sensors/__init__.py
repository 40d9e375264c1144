"""Thermocouples, platinum thermometers, gauges and mercury columns, with their corrections."""

from analysis.sensors.sensor import Sensor
from analysis.sensors.table import sensor_from_table

__all__ = ["Sensor", "sensor_from_table"]
