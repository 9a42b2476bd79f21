"""JSON for a table's large values. Python's own keeps the interpreter's lock throughout, against a button's thread."""

import json


class Encoder(json.JSONEncoder):
    def encode(self, o: object) -> str:
        """A batch's commands go one at a time."""
        if not (isinstance(o, dict) and isinstance(commands := o.get("commands"), list)):
            return super().encode(o)
        one = super().encode
        many = f"[{', '.join([one(each) for each in commands])}]"
        fields = [f"{one(name)}: {many if name == 'commands' else one(value)}" for name, value in o.items()]
        return f"{{{', '.join(fields)}}}"


class Decoder(json.JSONDecoder):
    def __init__(self) -> None:
        super().__init__(object_hook=lambda fields: fields)  # other threads get their turn at each call of it
