"""The checklist of 4.1.3. Its seventh point, the preloading, is a step of the plan."""

from procedures.text import Text

PRECONDITIONS = {
    "identified": Text("The instrument can be identified", "Die Waage ist eindeutig identifizierbar"),
    "intact": Text(
        "It is clean, undamaged and in working order", "Sie ist sauber, unbeschädigt und funktionsfähig"
    ),
    "legible": Text(
        "Its display is unambiguous and easy to read", "Ihre Anzeige ist eindeutig und gut lesbar"
    ),
    "site": Text(
        "Draughts, vibration and support are as usual, and suitable",
        "Luftzug, Vibration und Aufstellung sind wie üblich und geeignet",
    ),
    "warmed_up": Text("It has been powered for its warm-up time", "Die Anwärmzeit ist eingehalten"),
    "levelled": Text(
        "It is level, or needs no levelling", "Sie ist nivelliert oder braucht keine Nivellierung"
    ),
}
ZERO_TRACKING = "zero_tracking"
