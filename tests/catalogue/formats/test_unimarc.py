from catalogue.formats.unimarc import to_marc21
from catalogue.kinds import is_unimarc, kind_of
from tests.conftest import marc

BOOK = marc(
    "001 u1",
    "010 __ $a2-07-036002-4$bbr.",
    "100 __ $a19970701d1972    m  y0frey0103    ba",
    "101 1_ $afre$ceng",
    "200 1_ $a\x88Le \x89vieil homme$eroman$fErnest Hemingway$gtrad. Jean Dutourd",
    "210 __ $aParis$cGallimard$d1972",
    "225 2_ $aFolio$v7",
    "461 _1 $1001u0$12001 $aŒuvres$v2",
    "606 __ $312$aPêche$yCuba$z20e siècle$2rameau",
    "700 _1 $aHemingway$bErnest$f1899-1961$4070",
    "702 _1 $aDutourd$bJean$4730",
    "711 12 $aColloque Hemingway$eParis",
    "801 _0 $aFR",
    "995 __ $bMED$eAdultes$f0042$kR HEM$uPrêté à Jo",
    leader="00000nam0 2200000   450 ",
)


def test_a_unimarc_book_becomes_marc21_with_its_copies():
    record = to_marc21(BOOK)
    assert is_unimarc(BOOK)
    assert not is_unimarc(record)
    assert record.leader == "00000nam a2200000 c 4500"
    assert [field for field in record.fields if field.tag < "886"] == marc(
        "001 u1",
        "008 970701s1972    xx ||||| |||||||||||fre d",
        "020 __ $a2070360024$qbr.",
        "041 1_ $afre$heng",
        "100 1_ $aHemingway, Ernest$d1899-1961$4aut",
        "245 13 $aLe vieil homme$broman$cErnest Hemingway ; trad. Jean Dutourd",
        "260 __ $aParis$bGallimard$c1972",
        "490 0_ $aFolio$v7",
        "650 _7 $aPêche$zCuba$y20e siècle$2rameau",
        "700 1_ $aDutourd, Jean$4trl",
        "711 2_ $aColloque Hemingway$cParis",
        "773 0_ $tŒuvres$g2",
        "852 __ $bMED$cAdultes$hR HEM$p0042$xPrêté à Jo",
    ).fields


def test_fields_that_the_filter_does_not_read_are_kept():
    record = to_marc21(BOOK)
    assert record.get("995") == BOOK.get("995")
    assert record.get("886")[-1] == marc("886 2_ $2unimarc$a801$b 0$aFR").fields[0]


def test_a_unimarc_authority_becomes_one_that_the_thesaurus_can_read():
    authority = marc(
        "100 __ $a19970701afrey50      ba0",
        "250 __ $aChiens",
        "450 __ $aCanis familiaris",
        "550 __ $5g$aCanidés",
        leader="00000nx  j2200000   45  ",
    )
    record = to_marc21(authority)
    assert is_unimarc(authority)
    assert kind_of(authority) == kind_of(record) == "authority"
    assert (
        record.fields[:3]
        == marc("150 __ $aChiens", "450 __ $aCanis familiaris", "550 __ $aCanidés$wg").fields
    )
