"""The same record, saved in many ways."""

import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta

from tests.engine.records.files import ROWS, text

ISO = "{t:%Y-%m-%dT%H:%M}"


def epoch(t):
    return t.replace(tzinfo=UTC).timestamp()


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


SAME = {
    "utf-8 mark": text().encode("utf-8-sig"),
    "utf-16": text().encode("utf-16"),
    "utf-16 unmarked": text().encode("utf-16-le"),
    "old mac": text().replace("\n", "\r"),
    "empty rows": text().replace("\n", "\r\n\r\n,,\r\n"),
    "quoted": text('"time","hs","tp"', '"{t}","{h}","{p}"'),
    "quoted commas": text(row=lambda t, h, p: f'{t},"{h}","{p}"'.replace(".", ",")),
    "trailing comma in rows": text(row="{t},{h},{p},"),
    "trailing comma in header": text("time,hs,tp,"),
    "preamble and footer": "Hs and Tp, 2003\nlat,54.1,3\n\n" + text() + "\nEnd of data\nMean,2,9\n",
    "commented header": text("# time hs tp", ISO + " {h} {p}"),
    "spaced date and clock": text("time hs tp", "{t} {h} {p}"),
    "spaced units": text("Time Hs (m) Tp [s]", ISO + " {h} {p}"),
    "spaced names": text("Time   Wave height   Peak period", ISO + " {h} {p}"),
    "pipes": text("TP|HS|TIME", "{p}|{h}|{t}"),
    "index column": text(",time,hs,tp", "7,{t},{h},{p}"),
    "unnamed time": text(",hs,tp"),
    "reversed": text(rows=ROWS[::-1]),
    "french": text(
        "Date;Heure;Hauteur significative (m);Période de pic (s)",
        lambda t, h, p: f"{t:%d/%m/%Y;%Hh%M};{h};{p}".replace(".", ","),
    ).encode("cp1252"),
    "spanish": text(
        "Fecha (GMT)\tAltura Signif. del Oleaje(m)\tPeriodo de Pico(s)", "{t:%Y %m %d %H}\t{h}\t{p}"
    ),
    "german": text(
        "Datum;Uhrzeit;Signifikante Wellenhöhe;Peakperiode", "{t:%d.%m.%y;%H:%M};{h};{p}"
    ),
    "centimetres": text("time,Hs_cm,Tp_s", lambda t, h, p: f"{t},{h * 100:.0f},{p}"),
    "feet in a units row": text("time,hs,tp\nUTC,ft,s", lambda t, h, p: f"{t},{h / 0.3048},{p}"),
    "unit in the preamble": "# hs: height (cm)\n" + text(row=lambda t, h, p: f"{t},{h * 100},{p}"),
    "units in cells": text(row=lambda t, h, p: f"{t},{h * 100:.0f} cm,{p}s"),
    "one station": text(
        "time,hs,tp,site", lambda t, h, p: f"{t},{h},{p},{'Ab.' if h > 2 else 'AB'}"
    ),
    "frequency": text("time,hs,fp", lambda t, h, p: f"{t},{h},{1 / p}"),
    "partitions": text("time,Hs swell,hs_sea,Hmax,Hs,Tp_swell,Tp", "{t},0.5,0.4,7,{h},15,{p}"),
    "repeated names": text("time HS TP HS TP", ISO + " 0.4 15 {h} {p}"),
    "grouped names": text(",Swell,,Total sea,\ntime,Hs,Tp,Hs,Tp", "{t},0.4,15,{h},{p}"),
    "described": "#x1,Significant wave height,m\n#x2,Peak period,s\n" + text("time,x1,x2"),
    "ndbc": text("YY MM DD hh WVHT DPD", "{t:%y %m %d %H} {h} {p}"),
    "upper-case minutes": text("YYYY,MM,DD,HH,MM,WVHT,DPD", "{t:%Y,%m,%d,%H,%M},{h},{p}"),
    "day of year": text("year,doy,hhmm,hs,tp", "{t:%Y,%j,%H%M},{h},{p}"),
    "date and hour": text("date,hour,hs,tp", "{t:%Y%m%d},{t.hour},{h},{p}"),
    "offsets": text(row=lambda t, h, p: f"{t + timedelta(hours=-3.5)}-03:30,{h},{p}"),
    "epoch": text(row=lambda t, h, p: f"{epoch(t):.0f},{h},{p}"),
    "epoch ms": text(row=lambda t, h, p: f"{epoch(t) * 1000:.0f},{h},{p}"),
    "serial": text(row=lambda t, h, p: f"{epoch(t) / 86400 + 25569:.4f},{h},{p}"),
    "elapsed": text(
        "time (hours since 2003-01-01),hs,tp",
        lambda t, h, p: f"{(t - datetime(2003, 1, 1)).total_seconds() / 3600},{h},{p}",
    ),
    "mixed orders": text(
        row=lambda t, h, p: (
            (f"{t:%d/%m/%Y %H:%M}" if t.month == 1 else f"{t:%m/%d/%Y %H:%M}") + f",{h},{p}"
        )
    ),
    "gzip": gzip.compress(text().encode()),
    "zip": zipped(b=text(rows=ROWS[50:]), a=text(rows=ROWS[:50]), README="Enjoy"),
}
SPELLINGS = [
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M:%S %p",
    "%d-%b-%y %H:%M",
    "%a %d %B %Y %H:%M",
    "%b %d %Y %H:%M",
    "%Y/%m/%d %H",
    "%Y-%m-%d-%H",
    "%Y%m%d%H",
    "%Y%m%d%H%M",
    "%Y%m%d.%H%M%S",
    "%Y%m%dT%H%M%SZ",
    "%y/%m/%d %H:%M",
    "%H:%M %d.%m.%Y",
    "%Y-%m-%d %H:%M:%S.000 UTC",
]
SAME |= {s: text(row=f"{{t:{s}}},{{h}},{{p}}") for s in SPELLINGS}


STATIONS = text("time,hs,tp,site", "{t},{h},{p},A") + text("", "{t},1,7,B")
