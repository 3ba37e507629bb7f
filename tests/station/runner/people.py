"""Operators who do as a test tells them."""

from station import evaluate, session
from station.live_bench import Options
from station.record import read_events
from station.runner.operator import Notice, Operator, Prompt, Recorded, Reply
from station.setup import prepare

FAST = 1e9


class Onlooker(Operator):
    """`on_event(self, event)` sees each event as it is recorded."""

    def __init__(self, on_event=None):
        super().__init__()
        self.events, self.notices, self.laboratory = [], [], None
        self.on_event = on_event
        self.options = Options(FAST if self.attended else None, observe=self._observe)

    def _observe(self, simulation):
        self.laboratory = simulation.laboratory

    def named(self, name):
        return [event for event in self.events if event["event"] == name]

    def tell(self, update):
        if isinstance(update, Notice):
            self.notices.append(str(update.text))
        elif isinstance(update, Recorded):
            self.events.append(update.event)
            if self.on_event:
                self.on_event(self, update.event)

    def run(self, job, bench, record, *, simulate=True, script=None):
        session.start(prepare(job, bench, simulate=simulate, script=script), record, self, self.options)
        return evaluate(record)

    def resume(self, record):
        session.resume(record, self, self.options)
        return evaluate(record)


class Person(Onlooker):
    """Confirms everything, unless `answer(self, prompt)` gives a text or a command."""

    attended = True

    def __init__(self, answer=None, on_event=None):
        super().__init__(on_event)
        self.prompts, self.answer = [], answer

    def tell(self, update):
        super().tell(update)
        if isinstance(update, Prompt):
            self.prompts.append(update)
            said = self.answer(self, update) if self.answer else None
            if said is None:
                said = update.choices[0].key if update.choices else ""
            self.send(Reply(update, said) if isinstance(said, str) else said)


def after(name, count, action):
    """For `on_event`: acts once, when the event of that name has come `count` times."""

    def on_event(operator, event):
        if event["event"] == name and len(operator.named(name)) == count:
            action(operator)

    return on_event


def events(record, name):
    return [event for event in read_events(record) if event["event"] == name]


def codes(result):
    return {deviation.code for deviation in result.deviations}
