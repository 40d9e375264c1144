"""Whether the still boils, how often its receiver has turned over, and whether it has run dry."""

from __future__ import annotations

from still_control.decisions.context import Context
from still_control.wording import amount

LEVEL = 0.5 / 60  # K/s; a liquid that warms faster than this is not yet boiling
NEAR_BOILING = 20.0  # K below the estimate; wide, since a mixture's estimate can be poor
ESTABLISHED = 300.0  # s of boiling after which its loss means something
DRIED_UP = 180.0  # s without drops


class Boiling:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.restart()

    def restart(self) -> None:
        self.boiling = False
        self.turnovers = 0.0
        self.turnover_rate = 0.0  # 1/s
        self._time = self._last_boiled = self._context.now
        self._boiled_for = 0.0
        self._reference: tuple[float, float | None] | None = None  # temperature, jacket's lead
        self._estimate = (0.0, 0.0)  # a pressure, and the boiling temperature expected at it

    def step(self) -> None:
        context, still = self._context, self._context.rig.still
        elapsed, self._time = context.now - self._time, context.now
        self.boiling, flow = self._judge() if context.outputs.heating else (False, 0.0)
        self.turnover_rate = flow / still.receiver_volume if still.receiver_volume else 0.0
        if not context.outputs.heating:
            self._boiled_for, self._reference = 0.0, None
        elif self.boiling:
            self.turnovers += self.turnover_rate * elapsed
            self._boiled_for += elapsed
            self._last_boiled = context.now
            temperature = context.channels.value("thermometer")
            if self._reference is None and self._boiled_for > ESTABLISHED and temperature:
                jacket = context.channels.value("heater")
                self._reference = (temperature, jacket and jacket - temperature)

    def _judge(self) -> tuple[bool, float]:
        """Boiling or not, and the flow of condensate in m³/s."""
        context, still = self._context, self._context.rig.still
        if "boilup" in context.rig.roles:
            drops = context.channels.value("boilup") or 0.0
            return drops > (context.rig.roles["boilup"].minimum or 0.0), drops * still.drop_volume
        temperature, pressure = map(context.channels.value, ("thermometer", "pressure"))
        warming = context.channels.rate("thermometer")
        if temperature is None or pressure is None or warming is None or abs(warming) > LEVEL:
            return False, 0.0
        if temperature < self._expected(pressure) - NEAR_BOILING:
            return False, 0.0
        command = context.outputs.settings["heater"].command
        power = context.channels.value("heater_power")
        if power is None and command.action == "set_power":
            power = command.value
        if power is None:  # a bath that reports only its temperature
            return (context.channels.value("heater") or command.value or 0.0) > temperature, 0.0
        spare = (power - still.power_to_boil) / max(1 - still.power_to_boil, 1e-9)
        return spare > 0, max(spare, 0.0) * (still.boilup_at_full_power or 0.0)

    def _expected(self, pressure: float) -> float:
        contents = self._context.notebook.contents
        if contents and pressure > 0 and abs(pressure - self._estimate[0]) > 0.05 * pressure:
            boils_at = self._context.experiment.boiling_temperature(contents["x"], pressure)
            self._estimate = (pressure, boils_at)
        return self._estimate[1]

    def dryness(self) -> str:
        """Why the boiler seems dry, or ""."""
        context = self._context
        if self._reference is None or not context.plan.steady.boiling:
            return ""
        boilup = context.rig.roles.get("boilup")
        allowed = max(DRIED_UP, 2 * boilup.every) if boilup and boilup.typed else DRIED_UP
        if boilup and context.now - self._last_boiled > allowed:
            return "the drops have stopped"
        margin, (boiled_at, lead) = context.rig.still.dry_margin, self._reference
        temperatures = context.channels.last_values("thermometer", 2)
        # While a loop is still raising the boiling point, a change says nothing.
        fixed = context.plan.control.mode in ("pressure by manostat", "nothing")
        if fixed and all(abs(value - boiled_at) > margin for value in temperatures):
            return f"the temperature has left {amount(boiled_at, 'temperature')}, where it boiled"
        jackets = context.channels.last_values("heater", 2)
        if lead is not None and all(j - temperatures[-1] > lead + margin for j in jackets):
            return "the heater has grown much hotter than the liquid"
        return ""
