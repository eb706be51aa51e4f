namespace Aggregator.Formats.Tests;

/// <summary>Made-up exports in the layouts that publishers use.</summary>
internal static class Samples
{
    /// <summary>Each holds one session, from 17:30 on 16 January 2026 to 06:00 the next day, UTC, with 12.5 kWh. Clocks are Berlin's.</summary>
    public static readonly string[] Sessions =
    [
        "Start,End,kWh\n2026-01-16 18:30,2026-01-17 07:00,12.5",
        "Ladepunkt;Startzeit;Endzeit;Zählerstand Start (kWh);Energie (kWh);Kosten\nA;16.01.2026 18:30;17.01.2026 07:00;4100,2;12,5;3,75",
        "_id,CP ID,Start Date,Start Time,End Date,End Time,Total kWh\n1,50230,16/01/2026,18:30,17/01/2026,07:00,12.5",
        "Start Date,Start Time,End Date,End Time,Total kWh\n2026-01-16T00:00:00,18:30,2026-01-17T00:00:00,07:00,12.5",
        "Date,From,To,Consumption (Wh)\n2026-01-16,6:30 PM,7:00 AM,12500",
        "Station Name,Start Date,Start Time Zone,End Date,End Time Zone,Total Duration (hh:mm:ss),Energy (kWh),GHG Savings (kg)\n"
            + "A,1/16/2026 9:30,PST,1/16/2026 22:00,PST,12:30:00,12.5,5.2",
        "TransactionId,Connector,UTCTransactionStart,UTCTransactionStop,ConnectedTime,ChargeTime,TotalEnergy,MaxPower\n"
            + "7,1,2026-01-16 17:30:00,2026-01-17 06:00:00,12.5,3.4,12.5,3.7",
        "Charging started,Charging ended,Plugged in,Unplugged,Energy\n"
            + "2026-01-16 23:00,2026-01-17 02:00,2026-01-16 18:30,2026-01-17 07:00,12500",
        "start_date,station_name,charging_time_hh_mm_ss,energy_kwh\n2026-01-16T17:30:00Z,A,12:30:00,12.5",
        "Arrival,Stay (min),Energy (Wh),Pmax (W)\n2026-01-16 18:30,750,12500,3700",
        "Transaction,Start timestamp,Start value,Stop timestamp,Stop value\n7,2026-01-16T17:30:00.000Z,40000,2026-01-17T06:00:00.000Z,52500",
        "Start,End,Energy,A,B,C,D,E\n-,-,Wh,-,-,-,-,-\n2026-01-16 18:30,2026-01-17 07:00,12500,-,-,-,-,-",
        "Start,End,El K Wh\n2026-01-16 18:30,2026-01-17 07:00,12.5",
        "StartDate,StartTime,EndDate,EndTime,Energy\n46038,18:30:00,46039,07:00:00,12.5",
        "sessionId,kwhTotal,created,ended,startTime,endTime\n7,12.5,0026-01-16 18:30:00,0026-01-17 07:00:00,18,7",
        "CarKW,CarKWh,PluggedInTime,ConsumedkWh,StartTime,StopTime\n3.7,40,750,12.5,2026-01-16 18:30,2026-01-17 07:00",
        "Session Number;Start;Ende;Dauer gesamt;max. Leistung [kW];Zählerstand Anfang [kWh];Energie [kWh]\n"
            + "7;16.01.2026 18:30:00;17.01.2026 07:00:00;12:30:00;3,7;4100,2;12,5",
        "Date de début;Date de fin;L'énergie (Wh)\nFri Jan 16 2026 18:30:00 GMT+0100 (CET);Sat Jan 17 2026 07:00:00 GMT+0100 (CET);12500",
        "Rozpoczęcie;Zakończenie;Energia [kWh]\n16.01.2026 18:30;17.01.2026 07:00;12,5",
        "充电开始时间,充电结束时间,充电电量\n2026/1/16 18:30,2026/1/17 7:00,12.5",
        "Start,Duration,Metered kWh\n2026-01-16 18:30,12h 30m,12.5",
        "Start,Duration,kWh\n2026-01-16 18:30,0 days 12:30:00,12.5",
        """[{"start": "2026-01-16T17:30:00Z", "duration": "PT12H30M", "energy": 12.5, "soc": NaN, "note": "NaN \" NaN"}]""",
        """[{"id": "a", "carConnected": "2026-01-16T17:30:00Z", "carDisconnected": "2026-01-17T06:00:00Z", "kiloWattHours": 12.5}]""",
        """
            {"_meta": {"site": "x"}, "_items": [{"_id": "5c", "connectionTime": "Fri, 16 Jan 2026 17:30:00 GMT", "sessionID": "s",
              "doneChargingTime": "Fri, 16 Jan 2026 19:00:00 GMT", "disconnectTime": "Sat, 17 Jan 2026 06:00:00 GMT", "kWhDelivered": 12.5,
              "timezone": "America/Los_Angeles", "userInputs": [{"kWhRequested": 30}]}]}
            """,
    ];

    /// <summary>Each holds 80.5 and then -3 per MWh in the area AT, for the hours from 23:00 on 15 January 2026, UTC.</summary>
    public static readonly string[] Prices =
    [
        "time,price\n2026-01-16 00:00,80.5\n2026-01-16 01:00,-3",
        "2026-01-15T23:00Z,80.5\n2026-01-16T00:00Z,-3",
        ",0\n2026-01-16 00:00:00+01:00,80.5\n2026-01-16 01:00:00+01:00,-3",
        "Zeit;Preis (ct/kWh)\n16.01.2026 01:00;-0,3\n16.01.2026 00:00;8,05",
        "Prices in EUR/kWh\nfrom,to,value\n2026-01-16 00:00,2026-01-16 00:59,0.0805\n2026-01-16 01:00,2026-01-16 01:59,-0.003",
        "Date,Hour,Price,Volume\n2026-01-16,1,80.5,900\n2026-01-16,2,-3,800",
        "Date,Hour,Price\n2026-01-16,0,80.5\n2026-01-16,1,-3",
        "Delivery Date,Hour Ending,Price\n01/16/2026,01:00,80.5\n01/16/2026,02:00,-3",
        "Elspot Prices in EUR/MWh;;;\n;Hours;SE3;AT\n16-01-2026;00\u00a0-\u00a001;1,5;80,5\n16-01-2026;01\u00a0-\u00a002;2,5;-3",
        "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);AT Price (EUR)\n"
            + "16.01.2026 00:00:00;16.01.2026 01:00:00;1;80.5\n16.01.2026 01:00:00;16.01.2026 02:00:00;2;-3",
        "Datum;Anfang;Ende;Deutschland/Luxemburg [€/MWh];DE/AT/LU [€/MWh];Österreich [€/MWh]\n"
            + "16.01.2026;00:00;01:00;1,00;-;80,50\n16.01.2026;01:00;02:00;2,00;-;-3,00",
        "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions;Austria [€/MWh] Original resolutions\n"
            + "Jan 16, 2026 12:00 AM;Jan 16, 2026 1:00 AM;1.00;80.50\nJan 16, 2026 1:00 AM;Jan 16, 2026 2:00 AM;2.00;-3.00",
        "MTU (UTC),Day-ahead Price [EUR/MWh],Currency,BZN|AT\n"
            + "15.01.2026 23:00 - 16.01.2026 00:00,80.5,EUR\n16.01.2026 00:00 - 16.01.2026 01:00,-3,EUR",
        """
            MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)
            16/01/2026 00:00:00 - 16/01/2026 00:15:00,BZN|AT,Sequence 2,70,1
            16/01/2026 00:00:00 - 16/01/2026 01:00:00,BZN|AT,Sequence 1,80.5,1
            16/01/2026 01:00:00 - 16/01/2026 02:00:00,BZN|AT,Sequence 1,-3,1
            16/01/2026 01:00:00 - 16/01/2026 02:00:00,BZN|BE,Without Sequence,9,1
            """,
        "HourDK;HourUTC;PriceArea;SpotPriceDKK;SpotPriceEUR\n"
            + "2026-01-16 01:00;2026-01-16 00:00;AT;-22,4;-3\n2026-01-16 00:00;2026-01-15 23:00;AT;600,1;80,5",
        "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)\n"
            + "Austria,AUT,2026-01-15 23:00,2026-01-16 00:00,80.5\nAustria,AUT,2026-01-16 00:00,2026-01-16 01:00,-3",
        "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh\n15.01.2026;23:00;UTC;00:00;UTC;8,05\n16.01.2026;00:00;UTC;01:00;UTC;-0,3",
        "Period from,Period to,Import price (p/kWh),Export price (p/kWh)\n2026-01-15T23:00Z,2026-01-16T00:00Z,8.05,1\n2026-01-16T00:00Z,2026-01-16T01:00Z,-0.3,1",
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP\nAT,2026/01/16 10:00:00,7000,80.5\nAT,2026/01/16 11:00:00,7000,-3",
        "Year,Month,Day,Hour,Price\n2026,1,16,1,80.5\n2026,1,16,2,-3",
        "time,price\n2026-01-16 00:00,80.5\n2026-01-16 01:00,(3.00)",
        "time,price\n2026-01-16 00:00,80.5\n2026-01-16 01:00,3-",
        Day(hour => $"h{hour}"),
        Day(hour => $"Hour {hour + 1}"),
        Day(hour => $"{hour:00}:00"),
        Day(hour => $"{hour + 1:00}:00"),
        Day(hour => $"{hour:00} - {hour + 1:00}"),
        """
            ```json
            // fetched at noon
            {"today": [{"total": 80.5, "startsAt": "2026-01-15T23:00Z"}], "tomorrow": [{"total": -3, "startsAt": "2026-01-16T00:00Z"}]}
            ```
            """,
        """{"unix_seconds": [1768518000, 1768521600], "price": [80.5, -3], "unit": "EUR / MWh"}""",
        """{"meta_data": {"version": 1}, "series": [[1768518000000, 80.5], [1768521600000, -3], [1768525200000, null]]}""",
        """
            [{"SEK_per_kWh": 0.9, "EUR_per_kWh": 0.0805, "EXR": 11.2, "time_start": "2026-01-16T00:00:00+01:00", "time_end": "2026-01-16T01:00:00+01:00"},
             {"SEK_per_kWh": -0.03, "EUR_per_kWh": -0.003, "EXR": 11.2, "time_start": "2026-01-16T01:00:00+01:00", "time_end": "2026-01-16T02:00:00+01:00"}]
            """,
        """
            {"results": [{"value_exc_vat": -0.2, "value_inc_vat": -0.3, "valid_from": "2026-01-16T00:00:00Z", "valid_to": "2026-01-16T01:00:00Z"},
                         {"value_exc_vat": 7.6, "value_inc_vat": 8.05, "valid_from": "2026-01-15T23:00:00Z", "valid_to": "2026-01-16T00:00:00Z"}]}
            """,
        """
            {"multiAreaEntries": [
               {"deliveryStart": "2026-01-15T23:00:00Z", "deliveryEnd": "2026-01-16T00:00:00Z", "entryPerArea": {"SE3": 1, "AT": 80.5}},
               {"deliveryStart": "2026-01-16T00:00:00Z", "deliveryEnd": "2026-01-16T01:00:00Z", "entryPerArea": {"SE3": 2, "AT": -3}}],
             "blockPriceAggregates": [{"blockName": "Peak", "deliveryStart": "2026-01-15T23:00:00Z", "deliveryEnd": "2026-01-16T01:00:00Z",
               "averagePricePerArea": {"AT": {"average": 38.75}}}]}
            """,
        A44(Series("PT60M", 2, (1, 70), (2, 71)), Series("PT60M", 1, (1, 80.5), (2, -3))),
    ];

    public static string A44(params string[] series) =>
        $"<Publication_MarketDocument xmlns='urn:example'><type>A44</type>{string.Concat(series)}</Publication_MarketDocument>";

    /// <summary>Two hours of one auction.</summary>
    public static string Series(string resolution, int sequence, params (int Position, double Price)[] points) =>
        $"""
            <TimeSeries>
            <in_Domain.mRID>10YAT-APG------L</in_Domain.mRID><currency_Unit.name>EUR</currency_Unit.name>
            <price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>A03</curveType>
            <classificationSequence_AttributeInstanceComponent.position>{sequence}</classificationSequence_AttributeInstanceComponent.position>
            <Period><timeInterval><start>2026-01-15T23:00Z</start><end>2026-01-16T01:00Z</end></timeInterval><resolution>{resolution}</resolution>
            {string.Concat(points.Select(Point))}</Period>
            </TimeSeries>
            """;

    private static string Day(Func<int, string> label) =>
        $"Prices\nDelivery day,{string.Join(',', Enumerable.Range(0, 24).Select(label))},Baseload\n16/01/2026,80.5,-3{new string(',', 23)}38.75";

    private static string Point((int Position, double Price) point) =>
        FormattableString.Invariant(
            $"<Point><position>{point.Position}</position><price.amount>{point.Price}</price.amount></Point>"
        );
}
