using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Sessions;

/// <summary>How exports of charging sessions name their columns, in the languages of the largest markets.</summary>
internal static class SessionWords
{
    private const string NoEvent =
        "request modified updated estimated expected planned meter value soc card kwh zähler";
    private const string OnlyCharging = "charg adjusted local lade";

    public static Vocabulary Arrival { get; } =
        new(
            "arriv plugin pluggedin connect ankunft eingesteckt tilkoblet aankomst",
            "start begin anfang début debut inicio início inizio aloitus alkoi 开始 開始 시작",
            "from von fra van created"
        )
        {
            Never = $"{NoEvent} disconnect unplug end stop",
            SecondChoice = OnlyCharging,
        };

    public static Vocabulary Departure { get; } =
        new(
            "depart départ plugout pluggedout unplug disconnect abfahrt ausgesteckt frakoblet vertrek",
            "end ended ende endtime enddate endzeit enddatum stop stopp stoptime "
                + "stopdate finish fin fine slut slutt sluttid eind einde eindtijd "
                + "endedat slutdato sluttdato slutdatum einddatum fim lopetus päättyi 结束 終了 종료",
            "to bis til tot until completed done"
        )
        {
            Never = NoEvent,
            SecondChoice = OnlyCharging,
        };

    public static Vocabulary Duration { get; } =
        new(
            "connect plugin plugged parking stay dwell totalduration sessionduration standzeit",
            "duration dauer durée varighet duur",
            "chargingtime chargetime"
        )
        {
            Never = "id connector start end idle cost fee category",
        };

    public static Vocabulary Energy { get; } =
        new(
            "=minenergykwh",
            "energ énerg kwh wh kilowatthour consum consomm verbrauch lademenge "
                + "forbruk forbrug förbruk verbruik kwhtotal totalkwh 电量 電量 電力量 충전량",
            "volume delivered charged usage demand"
        )
        {
            Never =
                "price cost fee rate tariff preis kosten per zähler start "
                + "stop end capacity battery solar max soc co saving time id "
                + "meterstop stopmeter meterend endmeter meterbegin metervalue reading register",
            SecondChoice = "request green grid average meter car vehicle",
        };

    public static Vocabulary MaxEnergy { get; } = new("=maxenergykwh");

    public static Vocabulary MeterStart { get; } =
        new("meterstart startmeter startvalue meterbegin zählerstandstart anfangszählerstand");

    public static Vocabulary MeterStop { get; } =
        new("meterstop stopmeter stopvalue meterend endmeter zählerstandende endzählerstand");

    public static Vocabulary MaxPower { get; } =
        new("=maxpowerkw", "maxpower maximumpower pmax peakpower maxkw", "power kw leistung effekt puissance vermogen")
        {
            Never = "min avg average mean kwh wh energ factor id durchschnitt price cost",
        };

    public static Vocabulary MinPower { get; } = new("=minpowerkw");

    public static Vocabulary Id { get; } =
        new(
            "sessionid transactionid chargingevent chargeid cdrid idsession idtransaction",
            "eventid sessionnumber =session =transaction =transactionpk",
            "=id =uuid =objectid"
        );

    public static Vocabulary Site { get; } =
        new(
            "=feederid =feeder",
            "=site =siteid =sitename =sitelocationname =location =locationid "
                + "=locationname =garage =garageid =standort =installation =depot"
        );

    // A connector's number is not among these, since every charger has a connector 1.
    public static Vocabulary Charger { get; } =
        new(
            "=chargerid",
            "evseid chargerid chargepointid chargingpointid chargeboxid ladepunktid =cpid =evse",
            "stationid chargerserial chargername chargepointname "
                + "stationname =charger =chargepoint =chargingpoint =chargebox "
                + "=station =chargingstation =wallbox =sharedid =ladepunkt "
                + "=ladestation =ladesäule =laadpaal =laadpunt =borne "
                + "=lader =ladeboks =laddare =laddbox =cargador"
        );

    public static Vocabulary Driver { get; } =
        new(
            "=driverid",
            "driverid userid customerid nutzerid benutzerid",
            "idtag idtoken =rfid =rfidtag =rfidcard =rfidid =tagid "
                + "=cardid =authid =driver =user =fahrer =nutzer =benutzer "
                + "=bruker =bruger =användare =gebruiker =utilisateur =usuario"
        );

    public static bool IsKnown(string header) =>
        new[] { Arrival, Departure, Duration, Energy, MaxPower, Id, Site, TimeSource.AnyDate }.Any(words =>
            words.Score(header) > 0
        );

    /// <summary>Whether the fields of a JSON object have an arrival and an energy.</summary>
    public static bool IsRecord(IReadOnlyList<(string Name, string Value)> fields)
    {
        var times = fields.Where(field => TimeText.Parse(field.Value) is not null);
        var numbers = fields.Where(field => NumberText.Parse(field.Value) is not { WithPoint: null, WithComma: null });
        return times.Any(field => Arrival.Score(field.Name) > 0)
            && numbers.Any(field => Energy.Score(field.Name) > 0 || MeterStop.Score(field.Name) > 0);
    }
}
