from mrlib.paper import claims


def test_labels_stay_text_in_tables():
    assert claims.escape("<b>a|b</b>\n$x$") == r"\<b\>a\|b\</b\> \$x\$"
