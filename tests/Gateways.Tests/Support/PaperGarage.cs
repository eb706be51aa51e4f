using System.Globalization;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Planning.Live;

namespace Aggregator.Gateways.Tests;

/// <summary>
/// A charger that takes amperes, its car and an obedient neighbour on one feeder, in closed loop with the transactions
/// and the planner. Every plan is in force at once. Both cars want more than they can get.
/// </summary>
internal sealed class PaperGarage(string version, double feederKw, double ratingKw = 11, int? phases = 3)
{
    private const string Neighbour = "neighbour";
    private static readonly TimeSpan Step = TimeSpan.FromSeconds(10);

    private double _registerWh = 500_000;
    private double _limitAmps;
    private int _sequence;
    private int _transactionId;
    private int _messagesPlanned;
    private DateTimeOffset _validUntil;
    private DateTimeOffset _readAt = PaperCharger.Noon;

    public PaperCharger Charger { get; init; } = new(version == "1.6" ? new Ocpp16() : new Ocpp201(), ratingKw, phases);

    /// <summary>What the car draws, in watts, under a limit in amperes.</summary>
    public Func<double, double> Car { get; set; } = amps => Math.Min(amps, 16) * 690;

    /// <summary>Null for a charger that sends no readings.</summary>
    public int? ReadingSeconds { get; set; } = 60;

    public bool ReportsPower { get; init; } = true;

    public int RegisterStepWh { get; init; } = 1;

    public double CarKw => Car(_limitAmps) / 1000;

    public double NeighbourKw => Charger.Stored[Neighbour].Followed.At(Charger.Now).Kilowatts;

    public LiveSession Session => Charger.Stored[Charger.Rows[^1].SessionId];

    private bool Is16 => version == "1.6";

    /// <summary>The car goes before its neighbour.</summary>
    public PaperGarage Start(bool statesNeed = true)
    {
        Charger.Station.DefaultLimit = Power.Zero;
        if (Is16)
        {
            _transactionId = Charger.Start(_registerWh);
        }
        else
        {
            Charger.Event("Started", _sequence++, Charger.Now, _registerWh, evse: 1);
        }

        Charger.Take(
            new SessionUpdated
            {
                OccurredAt = Charger.Now,
                SessionId = Charger.Rows[0].SessionId,
                Departure = Charger.Now.AddHours(4),
                MinEnergyKwh = statesNeed ? 900 : null,
                Priority = 1,
            }
        );
        Charger.Take(
            new SessionStarted
            {
                OccurredAt = Charger.Now,
                SessionId = Neighbour,
                ChargerId = Neighbour,
                FeederId = "street",
                MaxPowerKw = 11,
                Departure = Charger.Now.AddHours(4),
                MinEnergyKwh = 44,
            }
        );
        Plan();
        return this;
    }

    /// <returns>The car's power at each step.</returns>
    public List<double> Run(double minutes)
    {
        List<double> powers = [];
        var end = Charger.Now.AddMinutes(minutes);
        while (Charger.Now < end)
        {
            powers.Add(CarKw);
            _registerWh += CarKw * 1000 * Step.TotalHours;
            Charger.Now += Step;
            if ((Charger.Now - _readAt).TotalSeconds >= ReadingSeconds)
            {
                _readAt = Charger.Now;
                SendReading();
            }

            Charger.ReviewIfDue();
            Plan();
        }

        return powers;
    }

    public void Limit(double kilowatts)
    {
        feederKw = kilowatts;
        _validUntil = Charger.Now;
        Plan();
    }

    public void OfferAtMost(double kilowatts)
    {
        Charger.Take(
            new SessionUpdated
            {
                OccurredAt = Charger.Now.AddSeconds(1),
                SessionId = Session.Id,
                MaxPowerKw = kilowatts,
            }
        );
        Plan();
    }

    /// <summary>Says what OCPP 1.6 calls a status in the charger's own version.</summary>
    public void Status(string status)
    {
        if (!Is16 && status.StartsWith("Suspended", StringComparison.Ordinal))
        {
            SendEvent(chargingState: status, meterValue: null);
        }
        else
        {
            Charger.Call(
                "StatusNotification",
                new
                {
                    connectorId = 1,
                    evseId = 1,
                    status,
                    connectorStatus = status is "Preparing" or "Charging" or "Finishing" ? "Occupied" : status,
                    errorCode = status == "Faulted" ? "GroundFailure" : "NoError",
                    timestamp = Charger.Now,
                }
            );
        }

        Plan();
    }

    private static bool IsLive(LiveSession session) => session.Record is { Arrival: not null, EndedAt: null };

    private void SendReading()
    {
        var register = Math.Floor(_registerWh / RegisterStepWh) * RegisterStepWh;
        var energy = PaperCharger.Sample(register.ToString(CultureInfo.InvariantCulture));
        object[] sampledValue = ReportsPower ? [energy, PaperCharger.Watts(Math.Round(CarKw * 1000))] : [energy];
        if (Is16)
        {
            Charger.Meter(_transactionId, Charger.Now, sampledValue);
        }
        else
        {
            SendEvent(chargingState: null, new[] { new { timestamp = Charger.Now, sampledValue } });
        }
    }

    private void SendEvent(string chargingState, object meterValue) =>
        Charger.Call(
            "TransactionEvent",
            new
            {
                eventType = "Updated",
                seqNo = _sequence++,
                timestamp = Charger.Now,
                transactionInfo = new { transactionId = "T", chargingState },
                meterValue,
            }
        );

    private void Plan()
    {
        var now = Charger.Now;
        if (Charger.Messages.Count > _messagesPlanned || now >= _validUntil)
        {
            _messagesPlanned = Charger.Messages.Count;
            List<LiveSession> sessions = [.. Charger.Stored.Values.Where(IsLive)];
            Feeder feeder = new("street", null) { Rating = new(Power.FromKilowatts(feederKw), null) };
            PricePeriod price = new(PaperCharger.Noon, PaperCharger.Noon.AddDays(3), 100);
            var plan = LivePlanner.Plan(
                new(now, [feeder], sessions, [price])
                {
                    Settings = new() { Reserve = 0, TimeZone = "UTC" },
                }
            );
            _validUntil = plan.ValidUntil;
            foreach (var (session, planned) in sessions.Zip(plan.Sessions))
            {
                session.Plan = new(session.Id, "street", planned.Schedule, now) { Meter = planned.Meter };
                var followed = session.Followed.Then(planned.Schedule, now);
                session.Delivery = new(session.Id, session.ChargerId) { Followed = followed };
            }
        }

        // A charger keeps its last profile when the service takes its transaction for ended.
        if (Charger.Rows.Find(row => row.EndedAt is null) is { } live)
        {
            var supply = ElectricalSupply.Of(Charger.Charger, live, Charger.Settings);
            var format = ProfileFormat.Of("CP", supply, new(RateUnit.A), null, Charger.Settings);
            _limitAmps = (double)format.LimitFor(Charger.Stored[live.SessionId].Followed.At(now));
        }
    }
}
