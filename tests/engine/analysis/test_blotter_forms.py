"""The forms that brokers export. Every file here is made up, with the columns and habits of the real ones."""

import json
from decimal import Decimal

import pytest

from tradeguard.engine.analysis import what_if
from tradeguard.engine.analysis.blotter import symbols
from tradeguard.engine.analysis.blotter.entries import Hints
from tradeguard.engine.analysis.blotter.flow import read_blotter
from tradeguard.engine.analysis.blotter.source import Bounds
from tradeguard.sheets.table import Unreadable


def fix(*messages, separator="\x01"):
    def line(index, message):
        kind, *fields = message.split()
        ends = "49=US 56=THEM" if kind in "DFG" else "49=THEM 56=US"
        whole = f"8=FIX.4.4 9=1 35={kind} 34={index} {ends} 52=20261201-01:{index + 19}:00 {' '.join(fields)} 10=000 "
        return "20261201-00:00:00.000 : " + whole.replace(" ", separator)

    return "\n".join(line(*each) for each in enumerate(messages, 1))


ORDER = "55=HSIZ6 54=1 38=9 44=26000"
# The file; its orders and fills; each series' kind, bought and sold; its first and last moment; the lines left out.
FORMS = {
    "IB statement": (
        """Statement,Header,Field Name,Field Value
Statement,Data,Period,"December 1, 2026"
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price
Open Positions,Data,Summary,Futures,HKD,HSIZ6,40,50,25000
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds,Code
Trades,Data,Order,Stocks,USD,AAPL,"2026-12-01, 09:00:00",0.5,200,-100,O
Trades,Data,Order,Equity and Index Options,HKD,HSI 30DEC26 25000 P,"2026-12-01, 09:30:00",3,300,-1,O
Trades,Data,Order,Equity and Index Options,HKD,HSI 27NOV26 25000 P,"2026-12-01, 16:20:00",-7,0,0,C;Ep
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Notional Value,Code
Trades,Data,Order,Futures,HKD,HSIZ6,"2026-12-01, 10:00:00",-2,26000,1,C
Trades,Data,Trade,Futures,HKD,HSIZ6,"2026-12-01, 10:00:00",-2,26000,1,C
Trades,Data,ClosedLot,Futures,HKD,HSIZ6,2026-11-27,2,25900,,ST
Trades,Data,Order,Futures,HKD,HSIZ6,"2026-12-01, 11:00:00",4,26000,1,Ca;O
Trades,Data,Order,Futures,HKD,HSIZ6,"2026-12-01, 11:00:00",-4,26000,1,Ca
Trades,Data,Order,Futures,HKD,HSIZ6,"2026-12-01, 11:00:00",4,26000,1,O
Trades,Total,,Futures,HKD,,,,,1,
Transfers,Header,Asset Category,Currency,Symbol,Date,Type,Direction,Qty,Xfer Price
Transfers,Data,Futures,HKD,HSIZ6,2026-12-01,Internal,In,40,--""",
        (3, 3, {"HSI 30DEC26 25000 P": ("put", 3, 0), "HSIZ6": ("future", 4, 2)}, "01 09:30:00", "01 11:00:00"),
        [2, 4, 6, 8, 10, 12, 13, 14, 16, 18],
    ),
    "IB statement in Chinese": (
        "交易,Header,DataDiscriminator,资产分类,货币,代码,日期/时间,数量,交易价格,代码\n"
        '交易,Data,Order,期货,HKD,MHIZ6,"2026-12-01, 09:30:00",2,26000,O',
        (1, 1, {"MHIZ6": ("future", 2, 0)}, "01 09:30:00", "01 09:30:00"),
        [],
    ),
    "Flex with frames, levels and a bust": (
        """BOF,U1,Trades,1,20261201,20261201
BOS,TRNT,Trades
HEADER,TRNT,Symbol,DateTime,OrderTime,TransactionType,Quantity,TradePrice,Buy/Sell,IBOrderID,LevelOfDetail
DATA,TRNT,HSIZ6,,,,5,26000,BUY,,SYMBOL_SUMMARY
DATA,TRNT,HSIZ6,20261130;202000 EST,20261130;201500 EST,,5,26000,BUY,7,ORDER
DATA,TRNT,HSIZ6,20261130;202000 EST,20261130;201500 EST,ExchTrade,2,26000,BUY,7,EXECUTION
DATA,TRNT,HSIZ6,20261130;202100 EST,20261130;201500 EST,ExchTrade,3,26000,BUY,7,EXECUTION
DATA,TRNT,HSIZ6,20261130;203000 EST,,ExchTrade,-3,26000,SELL,8,EXECUTION
DATA,TRNT,HSIZ6,20261130;204000 EST,,TradeCancel,3,26000,SELL (Ca.),8,EXECUTION
EOS,TRNT,6""",
        (1, 2, {"HSIZ6": ("future", 5, 0)}, "01 09:15:00", "01 09:21:00"),
        [4, 5, 8, 9],
    ),
    "Flex XML": (
        """<?xml version="1.0" encoding="UTF-8"?>
<FlexQueryResponse><FlexStatements><FlexStatement accountId="U1"><Trades>
<Order symbol="HSIZ6" dateTime="2026-12-01;09:20:00" quantity="5" tradePrice="1" buySell="BUY" ibOrderID="1"/>
<Trade symbol="HSIZ6" dateTime="2026-12-01;09:20:00" quantity="5" tradePrice="1" buySell="BUY" ibOrderID="1"
  ibExecID="e1" transactionType="ExchTrade"/>
<Lot symbol="HSIZ6" quantity="5"/></Trades><TradeConfirms>
<TradeConfirm symbol="HSIZ6" dateTime="20261201;092000" quantity="5" price="1" buySell="BUY" orderID="1" execID="e1"/>
<TradeConfirm symbol="X7" putCall="P" tradeDate="20261201" tradeTime="100000" quantity="-1" price="1" buySell="SELL"/>
</TradeConfirms></FlexStatement></FlexStatements></FlexQueryResponse>""",
        (2, 2, {"HSIZ6": ("future", 5, 0), "X7": ("put", 0, 1)}, "01 09:20:00", "01 10:00:00"),
        [3, 6, 7],
    ),
    "thinkorswim": (
        """Account Statement for 1 since 12/1/26 through 12/1/26

Cash Balance
DATE,TIME,TYPE,REF #,DESCRIPTION,Misc Fees,AMOUNT,BALANCE
12/1/26,10:05:00,TRD,="1",BOT +2 /MESZ26 @6000,,-5.00,"1,000.00"

Account Order History
Notes,,Time Placed,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,PRICE,,TIF,Status
,,12/1/26 11:30:00,FUTURE,BUY,+90,TO OPEN,/MESZ26,DEC 26,,FUTURE,~,MKT,DAY,REJECTED: Not enough buying power
,,12/1/26 11:00:00,VERTICAL,SELL,-2,TO OPEN,SPY,18 DEC 26,600,PUT,.73,LMT,GTC,FILLED
,,,,BUY,+2,TO OPEN,SPY,18 DEC 26,595,PUT,CREDIT,,,
,,12/1/26 10:10:00,FUTURE,SELL,-5,TO CLOSE,/MESZ26,DEC 26,,FUTURE,~,MKT,DAY,(-4) CANCELED
,,,RE #12,,,,,,,,5990.00,STP,STD,
,,12/1/26 10:00:00,FUTURE,BUY,+3,TO OPEN,/MESZ26,DEC 26,,FUTURE,6000.00,LMT,DAY,FILLED

Account Trade History
,Exec Time,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,Price,Net Price,Order Type
,12/1/26 11:02:00,VERTICAL,SELL,-2,TO OPEN,SPY,18 DEC 26,600,PUT,3.73,.73,LMT
,,,BUY,+2,TO OPEN,SPY,18 DEC 26,595,PUT,3.00,CREDIT,
,12/1/26 10:11:00,FUTURE,SELL,-1,TO CLOSE,/MESZ26,DEC 26,,FUTURE,5990.00,5990.00,STP
,12/1/26 10:06:00,FUTURE,BUY,+1,TO OPEN,/MESZ26,DEC 26,,FUTURE,6000.00,6000.00,LMT
,12/1/26 10:05:00,FUTURE,BUY,+2,TO OPEN,/MESZ26,DEC 26,,FUTURE,6000.00,6000.00,LMT

Futures
Symbol,Description,SPC,Exp,Qty,Trade Price,Mark
/MESZ26,Micro,1/5,DEC 26,+2,6000.00,6009.00

Account Summary
Net Liquidating Value,"$1,000.00"
""",
        (
            4,
            5,
            {"/MESZ26": ("future", 3, 1), "SPY 18 DEC 26 600 P": ("put", 0, 2), "SPY 18 DEC 26 595 P": ("put", 2, 0)},
            "01 10:00:00",
            "01 11:02:00",
        ),
        [5, 9, 13, 26, 28, 29],
    ),
    "Rithmic": (
        """Working Orders
Account,Status,Buy/Sell,Qty To Fill,Symbol,Qty Filled,Order Number,Update Time (CST),Create Time (CST)
A,Open,B,4,NQZ6,1,9,2026-11-30 20:10:00,2026-11-30 20:10:00

Completed Orders
Account,Status,Remarks,Buy/Sell,Qty To Fill,Symbol,Order Number,Update Time (CST),Qty Filled,Create Time (CST)
A,Failed,Rejected at RMS,S,50,NQZ6,8,2026-11-30 20:05:00,0,2026-11-30 20:05:00
A,Cancelled,,S,5,NQZ6,7,2026-11-30 20:20:00,2,2026-11-30 20:00:00""",
        (2, 2, {"NQZ6": ("future", 1, 2)}, "01 10:00:00", "01 10:20:00"),
        [7],
    ),
    "Tradovate's fills": (
        "_id,_orderId,_timestamp,_tradeDate,_action,_qty,_price,Fill ID,Order ID,Timestamp,Date,B/S,Quantity,Contract\n"
        "1,5,2026-12-01 01:20:00.000Z,2026-12-01,1,2,6000.0,1,5,12/01/2026 02:20:00,12/1/26, Sell,2,MESZ6\n"
        "2,6,2026-12-01 01:30:00.000Z,2026-12-01,0,1,6000.0,2,6,12/01/2026 02:30:00,12/1/26, Buy,1,MESZ6",
        (2, 2, {"MESZ6": ("future", 1, 2)}, "01 09:20:00", "01 09:30:00"),
        [],
    ),
    "Tradovate's pairs": (
        "symbol,buyFillId,sellFillId,qty,buyPrice,sellPrice,pnl,boughtTimestamp,soldTimestamp,duration\n"
        "MESZ6,2,1,2,6000,6001,$10.00,12/01/2026 09:30:00,12/01/2026 09:20:00,10min\n"
        "MESZ6,3,1,1,6002,6001,$(5.00),12/01/2026 09:40:00,12/01/2026 09:20:00,20min",
        (3, 4, {"MESZ6": ("future", 3, 3)}, "01 09:20:00", "01 09:40:00"),
        [],
    ),
    "Futu in simplified Chinese": (
        """方向,代码,订单价格,订单数量,交易状态,已成交@均价,下单时间,期限,币种,成交数量,成交价格,成交时间,币种
卖空,HSI2612,市价,9,部分成交已撤单,3@26000,2026/12/01 10:00:00 (香港),Day,HKD,1,26000,2026/12/01 10:00:01 (香港),HKD
,,,,,,,,,2,26000,2026/12/01 10:00:01 (香港),HKD
买入,HSI2612,"25,000",90,下单失败,0@0.00,2026/12/01 09:50:00 (香港),当日有效,HKD
买入,HSI2612,"26,000",6,已撤单,4@26000,2026/11/30 20:30:00 (美东),撤单前有效,HKD""",
        (2, 3, {"HSI2612": ("future", 4, 3)}, "01 09:30:00", "01 10:00:01"),
        [4],
    ),
    "Futu in traditional Chinese": (
        "代碼\t名稱\t方向\t訂單價格\t訂單數量\t交易狀態\t已成交@均價\t落盤時間\t沽空\t成交數量\t成交價格\t落盤時間\n"
        "TCH261230P500000.HK\t騰訊\t沽空\t5.1\t2\t全部成交\t2@5.1\t2026/12/01 10:00:00\t\t2\t5.1\t2026/12/01 10:03:00",
        (1, 1, {"TCH261230P500000.HK": ("put", 0, 2)}, "01 10:00:00", "01 10:03:00"),
        [],
    ),
    "Futu's spread": (
        """Side,Symbol,Order Price,Order Qty,Status,Filled@Avg Price,Order Time,Fill Qty,Fill Price,Fill Time
Sell,MU261218P745/760,6.70,2unit(s),Filled,2unit(s)@7.00,"Nov 30, 2026 20:30:00 ET",,,
Buy,MU261218P745000,,2,,,,1,24.3,"Nov 30, 2026 20:31:00 ET"
,,,,,,,1,24.3,"Nov 30, 2026 20:32:00 ET"
Sell,MU261218P760000,,2,,,,2,31.3,"Nov 30, 2026 20:32:00 ET"
""",
        (2, 3, {"MU261218P745000": ("put", 2, 0), "MU261218P760000": ("put", 0, 2)}, "01 09:30:00", "01 09:32:00"),
        [2],
    ),
    "TradingView's orders": (
        """Symbol,Side,Type,Qty,Limit Price,Fill Price,Status,Placing Time,Closing Time,Order ID,Leverage,Margin
HKEX:HSI1!,Sell,Stop,2,,,Cancelled,2026-12-01 09:31:00,2026-12-01 11:00:00,2,,
HKEX:HSI1!,Buy,Market,2,,26000,Filled,2026-12-01 09:30:00,2026-12-01 09:30:01,1,20:1,"130,000.00 HKD"
""",
        (2, 1, {"HKEX:HSI1!": ("future", 2, 0)}, "01 09:30:00", "01 11:00:00"),
        [],
    ),
    "TradingView's strategy": (
        "Trade #,Type,Date/Time,Signal,Price HKD,Position size (qty),Position size (value)\n"
        "2,Exit long,2026-12-01 15:00,Open,26000,1,26000\n2,Entry long,2026-12-01 12:00,L,26000,1,26000\n"
        "1,Exit short,2026-12-01 11:00,X,26000,3,78000\n1,Entry short,2026-12-01 10:00,S,26000,3,78000",
        (3, 3, {"CHART": ("future", 4, 3)}, "01 10:00:00", "01 12:00:00"),
        [2],
    ),
    "NinjaTrader's executions": (
        "Instrument;Action;Quantity;Price;Time;ID;E/X;Position;Order ID;Commission;Account;\n"
        + "6C 12-26;Buy;1;0,7125;01.12.2026 09:30:00;a;Entry;1 L;o1;0,00 $;Sim101;\n" * 2
        + "6C 12-26;Buy;1;0,7125;01.12.2026 09:30:00;b;Entry;2 L;o1;0,00 $;Sim101;",
        (1, 2, {"6C 12-26": ("future", 2, 0)}, "01 09:30:00", "01 09:30:00"),
        [3],
    ),
    "NinjaTrader's orders": (
        "Instrument,Action,Type,Quantity,Limit,Stop,State,Filled,Avg. price,Remaining,TIF,ID,Time,\n"
        "MNQ DEC26,Sell short,Market,2,0,0,Filled,2,21000.25,0,GTC,1,12/15/2026 9:30:00 AM,\n"
        "MNQ DEC26,Buy to cover,Limit,2,20000,0,Cancelled,0,0,2,GTC,2,12/15/2026 1:30:00 PM,",
        (2, 1, {"MNQ DEC26": ("future", 0, 2)}, "15 09:30:00", "15 13:30:00"),
        [],
    ),
    "NinjaTrader's trades": (
        "Trade number,Instrument,Market pos.,Qty,Entry price,Exit price,Entry time,Exit time,Profit,\n"
        "1,ES 12-26,Short,2,6050.25,6045.75,12/15/2026 9:45:12 AM,12/15/2026 10:01:03 AM,($450.00),",
        (2, 2, {"ES 12-26": ("future", 2, 2)}, "15 09:45:12", "15 10:01:03"),
        [],
    ),
    "FIX": (
        fix(
            f"D 11=a 1=ACC {ORDER}",
            f"8 11=a 37=v 17=x0 150=0 {ORDER}",
            f"8 11=a 37=v 17=x1 150=F 32=2 31=26000 {ORDER}",
            f"8 11=a 37=v 17=x1 150=F 32=2 31=26000 43=Y {ORDER}",
            f"G 11=b 41=a {ORDER}",
            "8 11=b 41=a 37=v 17=x2 150=5 55=HSIZ6 54=1 38=12",
            f"8 11=b 37=v 17=x3 150=F 32=3 31=26000 {ORDER}",
            f"8 11=b 37=v 17=x4 19=x3 150=H 32=3 31=26000 {ORDER}",
            f"8 11=b 37=v 17=x5 19=x1 150=G 32=1 31=26000 {ORDER}",
            "F 11=c 41=b",
            "9 11=c 41=b",
            f"8 11=b 37=v 17=x6 150=F 32=4 31=26000 {ORDER}",
            "D 11=d 55=HHI 167=OPT 201=0 202=9000 200=202612 54=2 38=1",
            "8 11=d 17=x7 150=F 32=1 31=5 55=HHI 54=2",
            "D 11=e 55=MHIZ6 54=2 38=900",
            "8 11=e 37=NONE 150=8 55=MHIZ6 54=2",
            "0",
            separator="|",
        ),
        (2, 3, {"HSIZ6": ("future", 5, 0), "HHI 202612 9000 P": ("put", 0, 1)}, "01 09:20:00", "01 09:33:00"),
        [3, 4, 7, 8, 15, 17],
    ),
    "exports that overlap, with no IDs": (
        "Time,Symbol,Side,Qty\n2026-12-01 09:20,X,B,1\n2026-12-01 09:20,X,B,1\nTotal,,,2\n"
        "Time,Symbol,Side,Qty\n2026-12-01 09:20,X,B,1\n2026-12-01 09:20,X,B,1\n2026-12-01 09:30,X,S,5",
        (3, 3, {"X": ("future", 2, 5)}, "01 09:20:00", "01 09:30:00"),
        [4, 6, 7],
    ),
    "an execution that is listed again as cancelled": (
        "Time,Exec ID,Symbol,Side,Qty,Status\n2026-12-01 09:20,1,X,B,4,Filled\n2026-12-01 09:21,2,X,B,3,Filled\n"
        "2026-12-01 09:40,1,X,B,4,Cancelled",
        (1, 1, {"X": ("future", 3, 0)}, "01 09:21:00", "01 09:21:00"),
        [2, 4],
    ),
    "orders and their trades, with no titles": (
        "Time,Symbol,Side,Qty,Status\n2026-12-01 09:20,X,B,4,Filled\n2026-12-01 09:25,X,S,1,Filled\n"
        "Exec Time,Symbol,Side,Qty\n2026-12-01 09:21,X,B,4\n2026-12-02 09:21,X,S,1",
        (3, 3, {"X": ("future", 4, 2)}, "01 09:20:00", "02 09:21:00"),
        [],
    ),
    "exports with different columns": (
        "Time,Order ID,Exec ID,Symbol,Side,Qty\n2026-12-01 09:20,A,1,X,B,4\n"
        "Symbol,Side,Qty,Exec ID,Time\nX,B,4,1,2026-12-01 09:20\nX,B,4,2,2026-12-01 09:20",
        (2, 2, {"X": ("future", 8, 0)}, "01 09:20:00", "01 09:20:00"),
        [4],
    ),
    "IDs that a spreadsheet has rounded": (
        "Time,Exec ID,Symbol,Side,Qty\n" + "2026-12-01 09:20,4.65748E+11,X,B,1\n" * 2,
        (2, 2, {"X": ("future", 2, 0)}, "01 09:20:00", "01 09:20:00"),
        [],
    ),
    "a trade date that runs into the night": (
        "Trade Date,Time,Symbol,Side,Qty\n20261201,92000,X,B,1\n20261201,235800,X,B,1\n20261201,000300,X,B,1",
        (3, 3, {"X": ("future", 3, 0)}, "01 09:20:00", "02 00:03:00"),
        [],
    ),
    "a trade date that is the calendar's": (
        "Trade Date,Time,Symbol,Side,Qty\n2026-12-01,02:00,X,B,1\n2026-12-01,22:00,X,B,1",
        (2, 2, {"X": ("future", 2, 0)}, "01 02:00:00", "01 22:00:00"),
        [],
    ),
    "an order that waits for days": (
        "Order Time,Fill Time,Symbol,Side,Qty,Status\n2026-12-01 10:00,2026-12-03 10:00,X,B,4,Filled",
        (1, 1, {"X": ("future", 4, 0)}, "01 10:00:00", "03 10:00:00"),
        [],
    ),
}


def read(text, limited=(), bounds=None, **hints):
    data = text if isinstance(text, bytes) else text.encode()
    blotter = read_blotter(data, Hints(**hints), set(limited), [], bounds)
    return list(blotter.commands), blotter.reading


@pytest.mark.parametrize("form", FORMS)
def test_each_trade_counts_once_and_every_line_left_out_is_named(form, tmp_path, capsys):
    text, (orders, fills, series, first, last), left_out = FORMS[form]
    (tmp_path / "file").write_text(text, encoding="utf-8")
    assert what_if.main([str(tmp_path / "file"), "--json", "-o", str(tmp_path / "report.html")]) == 0
    printed = json.loads(capsys.readouterr().out)
    got = printed["read"]
    assert (got["orders"], got["fills"]) == (orders, fills)
    assert {name: tuple(each.values()) for name, each in got["series"].items()} == series
    assert [got["first"], got["last"]] == [f"2026-12-{at.replace(' ', 'T')}+08:00" for at in (first, last)]
    assert sorted(line for each in got["left_out"] for line in each["lines"]) == left_out
    assert not [note for note in printed["notes"] if "could not" in note]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.index("What was read") < report.index("Groups blocked")


@pytest.mark.parametrize("form", ["FIX", "Flex XML", "Futu in simplified Chinese", "thinkorswim"])
def test_as_windows_saves_it(form):
    text = FORMS[form][0]
    assert read(text.replace("\n", "\r\n").encode("utf-16"))[1] == read(text)[1]


@pytest.mark.parametrize(
    ("series", "kind", "root", "strike"),
    [
        ("HSI26000C6", "call", "HSI", 26000),
        ("HSI26000P6", "put", "HSI", 26000),
        ("HSI261230P25000", "put", "HSI", 25000),
        ("HSI261230P25000000", "put", "HSI", 25000),
        ("SPXW 261218C06000000", "call", "SPXW", 6000),
        (".SPY261218P600", "put", "SPY", 600),
        ("HSI 261230 26000.00 C", "call", "HSI", 26000),
        ("HSI DEC26 25000 PUT", "put", "HSI", 25000),
        ("HSI 25000 P DEC26", "put", "HSI", 25000),
        ("P HSI DEC 26 25000", "put", "HSI", 25000),
        ("ESZ6 P5900", "put", "ES", 5900),
        ("./ESZ26C6000", "call", "ES", 6000),
        ("IO2612-P-4000", "put", "IO", 4000),
        ("NIFTY26DEC24000PE", "put", "NIFTY", 24000),
        ("HSI25000X6W04", "put", "HSI", 25000),
        ("HSI25000X6.HF", "put", "HSI", 25000),
        ("HSI DEC26 25,000 P", "put", "HSI", 25000),
        ("HSI DEC30'26 25000 PUT @HKFE", "put", "HSI", 25000),
        ("HSI-P-25000-DEC26", "put", "HSI", 25000),
        ("恒指2612认沽25000", "put", "恒指", 25000),
        ("M6C 12-26", "future", "M6C", None),
        ("/MESZ26:XCME", "future", "MES", None),
        ("HK.HSI2612", "future", "HSI", None),
        ("SP500", "", "", None),
    ],
)
def test_symbols(series, kind, root, strike):
    assert symbols.parse(series) == (kind, root, strike and Decimal(strike))


@pytest.mark.parametrize(
    ("title", "cell", "hints"),
    [
        ("Time (ET)", "2026-11-30 20:20:00", {}),
        ("Time_UTC", "20261201012000", {}),
        ("Time (UTC+09:00)", "01-Dec-26;102000", {}),
        ("Time (Europe/London)", "01.12.2026 01.20.00", {}),
        ("Time (CST)", "2026-12-01 09:20", {}),
        ("Time", "2026/12/1 上午 9:20:00", {}),
        ("Time", "2026-11-30 5:20 PM PST", {}),
        ("Time (RDT)", "2026-11-30 19:20", {"zone": "America/Chicago"}),
    ],
)
def test_zones_and_compact_times(title, cell, hints):
    _, reading = read(f"{title},Symbol,Side,Qty\n{cell},HSIZ6,B,1", **hints)
    assert reading.as_json()["first"] == "2026-12-01T09:20:00+08:00"


def test_a_business_day_is_hong_kongs_whatever_the_files_zone():
    _, reading = read("Time (UTC),Symbol,Side,Qty\n2026-12-01 01:20,X,B,1\n2026-12-01 07:00,X,B,1")
    assert reading.business_days == 1


@pytest.mark.parametrize(
    ("limited", "hints", "groups"),
    [
        ([], {}, ["DAH", "WAH"]),
        (["WAH", "*"], {}, ["DAH", "WAH"]),
        (["MINE", "*"], {}, ["MINE"]),
        (["*"], {}, ["FIRM"]),
        (["*"], {"group": "Client"}, ["DAH", "WAH"]),
        ([], {"group": ""}, ["FIRM"]),
    ],
)
def test_clients_are_groups_unless_the_limits_name_none_of_them(limited, hints, groups):
    text = "Time,Client,Account,Symbol,Side,Qty\n9:15,Dah,1,X,B,1\n9:16,Wah,2,X,B,1"
    assert [each["ptlg"] for each in read(text, limited, columns=hints)[0] if each["op"] == "group"] == groups


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time (RDT),Symbol,Side,Qty\n9:15,X,B,1", "the zone “RDT” is not known"),
        ("Time,Symbol,Side,Qty\n2026-12-01 09:15 IST,X,B,1", "the zone “IST” is not known"),
        ("Time,AssetClass,Symbol,Side,Qty\n9:15,FOP,X,B,1", "a call or a put"),
        ("Time,Symbol,Strike,Side,Qty\n9:15,X,500,B,1", "a call or a put"),
        ("Time,Time Zone,Symbol,Side,Qty\n9:15,Mars,X,B,1", "the zone “Mars” is not known"),
        ("Time,Symbol,Put/Call,Side,Qty\n9:15,X,P,B,1\n9:16,X,C,B,1", "a call in some rows and a put in others"),
        ("Time,Symbol,Side,Qty,Status\n9:15,X,B,1,Failed", None),
        ("Time,Symbol,Side,Qty\n9:15,X,B,1\n,X,B,2\n9:16,X,B,1", "Line 3 has no time"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><FlexQueryResponse/>', "DOCTYPE"),
        ("<FlexQueryResponse><Trades>\n<Trade", "cut short at line 2"),
        ("<FlexQueryResponse/>", "no trades"),
        ('<?xml version="1.0"?><Workbook/>', "not a Flex statement"),
        (fix("A", "0"), "no orders"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, message, tmp_path, capsys):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    assert what_if.main([str(tmp_path / "file"), "-o", str(tmp_path / "report.html")]) == 1
    assert (message or "Orders that the broker refused: line 2") in capsys.readouterr().err


@pytest.mark.parametrize(("form", "rows"), [("FIX", 17), ("Flex XML", 10), ("Tradovate's fills", 3)])
def test_every_form_is_bounded(form, rows):
    text = FORMS[form][0]
    assert read(text, bounds=Bounds(len(text), rows))[1].orders
    with pytest.raises(Unreadable, match=f"more than {rows - 1} rows"):
        read(text, bounds=Bounds(rows=rows - 1))
    with pytest.raises(Unreadable, match="larger than"):
        read(text, bounds=Bounds(len(text) - 1))
