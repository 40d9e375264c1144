"""What can go wrong with an instrument. Each message is fit to show a user."""


class InstrumentError(Exception):
    """Names the instrument, what was sent, what came back, and what to try."""


class SettingsError(InstrumentError):
    """An unknown model, port form or setting. Trying again will not help."""


class LinkError(InstrumentError):
    """No usable reply: a missing port, silence or a damaged frame. Worth trying again."""


class RefusedError(InstrumentError):
    """A command outside the limits, refused by the instrument, or not confirmed by reading back."""


class PortError(LinkError):
    """The port itself is missing, busy or gone, and must be opened again."""


class NoReplyError(LinkError):
    """The deadline passed with no valid reply."""


class UnansweredError(LinkError):
    """An optional query was missed. Its reply may yet come, so get in step and start again."""


class FaultError(InstrumentError):
    """The instrument answered that it has no value: a sensor break, an overload, no gauge."""
