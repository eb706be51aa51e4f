using System.Globalization;
using System.Text.Json;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// A back office's calls about charging profiles. Among a car's profiles a charger takes the highest ranked, and not
/// the lowest limit, so those are held here and <see cref="BackOfficeLimits"/> lowers ours by them. A station maximum
/// can only lower a car, and goes to the charger.
/// </summary>
internal sealed class BackOfficeProfiles(RelayedCharger charger, Action reviewProfiles)
{
    private const int MostProfiles = 64;

    // Added to an id that one of our own profiles may have.
    private const int IdShift = 2_000_000_000;

    private string ProfileField => charger.Is16 ? "csChargingProfiles" : "chargingProfile";

    private string ProfileIdField => charger.Is16 ? "chargingProfileId" : "id";

    private string ClearIdField => charger.Is16 ? "id" : "chargingProfileId";

    private string ConnectorField => charger.Is16 ? "connectorId" : "evseId";

    private string StationMaximum => charger.Is16 ? "ChargePointMaxProfile" : "ChargingStationMaxProfile";

    public async Task<Frame?> SetAsync(RelayedPayload payload, CancellationToken cancellation)
    {
        var json = payload.Element.Field(ProfileField);
        if (
            json.Field("chargingProfilePurpose").Text() == StationMaximum
            && json.Field(ProfileIdField).WholeNumber() is { } id
        )
        {
            var shifted = payload.With(ProfileField, RelayedPayload.Of(json).With(ProfileIdField, IdOnCharger(id)));
            var answer = await charger.CallAsync("SetChargingProfile", shifted, cancellation);
            if (IsAccepted(answer))
            {
                await RemoveAsync(held => held.Id == id, cancellation);
            }

            return answer;
        }

        var connector = payload.Element.Field(ConnectorField).WholeNumber();
        if (HeldProfileReader.Read(json, connector, charger.Time.Now()) is not { } profile)
        {
            return Reject("it is malformed");
        }

        if (!profile.IsDefault)
        {
            if (await SessionOfAsync(json.Field("transactionId"), profile.Connector, cancellation) is not { } sessionId)
            {
                return Reject("its transaction is not running");
            }

            profile = profile with { SessionId = sessionId };
        }

        return await HoldAsync(profile, cancellation) ? Answer("Accepted") : Reject("it has set too many");
    }

    /// <summary>A remote start goes on without its profile, which is held for the transaction that follows.</summary>
    public async Task<Frame?> StartAsync(string action, RelayedPayload payload, CancellationToken cancellation)
    {
        var start = payload.Element;
        if (!start.Field("chargingProfile").IsPresent())
        {
            return await charger.CallAsync(action, payload, cancellation);
        }

        var connector = start.Field(ConnectorField).WholeNumber() ?? 0;
        if (
            HeldProfileReader.Read(start.Field("chargingProfile"), connector, charger.Time.Now())
            is not { IsDefault: false } profile
        )
        {
            return Reject("a remote start needs a well-formed TxProfile");
        }

        var answer = await charger.CallAsync(action, payload.With("chargingProfile", null), cancellation);
        if (answer is CallResult result && IsAccepted(answer))
        {
            // In OCPP 2.0.1 the cable may have started the transaction already, and the answer then names it.
            var running = result.Payload.Field("transactionId");
            var tag = start.Field("idTag").Text() ?? start.Field("idToken").Field("idToken").Text();
            profile = profile with
            {
                SessionId = running.IsPresent() ? await SessionOfAsync(running, connector, cancellation) : null,
                TagDigest = BackOfficeLimits.DigestOf(tag),
            };
            if (!await HoldAsync(profile, cancellation))
            {
                charger.Log.Remark(
                    charger.Id,
                    "A remote start's profile is left out: its back office has set too many."
                );
            }
        }

        return answer;
    }

    /// <summary>Clears the back office's profiles here and on the charger, by calls that cannot reach ours.</summary>
    public async Task<Frame?> ClearAsync(RelayedPayload payload, CancellationToken cancellation)
    {
        if (payload.Element.Field(ClearIdField).WholeNumber() is { } id)
        {
            var byId = new Dictionary<string, int> { [ClearIdField] = IdOnCharger(id) };
            return await RemoveAsync(held => held.Id == id, cancellation)
                ? Answer("Accepted")
                : await charger.CallAsync("ClearChargingProfile", byId, cancellation);
        }

        var criteria = charger.Is16 ? payload.Element : payload.Element.Field("chargingProfileCriteria");
        var purpose = criteria.Field("chargingProfilePurpose").Text();
        var connector = criteria.Field(ConnectorField).WholeNumber();
        var level = criteria.Field("stackLevel").WholeNumber();
        var isCleared = await RemoveAsync(
            held =>
                (purpose is null || purpose == (held.IsDefault ? "TxDefaultProfile" : "TxProfile"))
                && (connector is null || connector == held.Connector)
                && (level is null || level == held.StackLevel),
            cancellation
        );
        if ((purpose is null || purpose == StationMaximum) && connector is null or 0)
        {
            var narrowed = new { chargingProfilePurpose = StationMaximum, stackLevel = level };
            object maxima = charger.Is16 ? narrowed : new { chargingProfileCriteria = narrowed };
            isCleared |= IsAccepted(await charger.CallAsync("ClearChargingProfile", maxima, cancellation));
        }

        return Answer(isCleared ? "Accepted" : "Unknown");
    }

    private static int IdOnCharger(int id)
    {
        var highestOfOurs = ChargingProfile.IdOf(ProfilePurpose.Transaction, TransactionLog.MaxConnectors);
        var mayBeOurs =
            id == ChargingProfile.IdOf(ProfilePurpose.Default)
            || (id > ChargingProfile.IdOf(ProfilePurpose.Transaction) && id <= highestOfOurs);
        return mayBeOurs ? id + IdShift : id;
    }

    private static bool IsAccepted(Frame? answer) =>
        answer is CallResult result && result.Payload.Field("status").Text() == "Accepted";

    private static CallResult Answer(string status) =>
        new(Frame.UnknownId, JsonSerializer.SerializeToElement(new { status }));

    private static bool Replaces(HeldProfile profile, HeldProfile older) =>
        profile.Id == older.Id
        || (
            profile.IsDefault == older.IsDefault
            && profile.Connector == older.Connector
            && profile.StackLevel == older.StackLevel
        );

    private CallResult Reject(string cause)
    {
        charger.Log.Remark(charger.Id, $"A profile from the back office {charger.Upstream} is rejected: {cause}.");
        return Answer("Rejected");
    }

    private async Task<string?> SessionOfAsync(JsonElement transactionId, int connector, CancellationToken cancellation)
    {
        var id = transactionId.Text();
        if (charger.Is16 && transactionId.WholeNumber() is { } theirs)
        {
            var chargersId = await charger.Store.ChargersIdAsync(charger.Id, theirs, cancellation);
            id = chargersId.ToString(CultureInfo.InvariantCulture);
        }

        var find = new StoredResult(null, _ => Dialect.EmptyPayload);
        var transactions = await charger.ApplyAsync(find, cancellation);
        var row = id is null ? transactions.LiveOn(connector) : transactions.Latest(id);
        return row?.SessionId;
    }

    private Task<bool> HoldAsync(HeldProfile profile, CancellationToken cancellation) =>
        ChangeAsync(
            held =>
            {
                held.RemoveAll(older => Replaces(profile, older));
                held.Add(profile);
                return held.Count <= MostProfiles;
            },
            cancellation
        );

    private Task<bool> RemoveAsync(Predicate<HeldProfile> which, CancellationToken cancellation) =>
        ChangeAsync(held => held.RemoveAll(which) > 0, cancellation);

    /// <param name="change">Is given the profiles that may still count, and says whether to store the result.</param>
    private async Task<bool> ChangeAsync(Func<List<HeldProfile>, bool> change, CancellationToken cancellation)
    {
        var isChanged = false;
        var update = new StoredResult(null, log =>
        {
            var before = log.Station.HeldProfiles;
            var held = BackOfficeLimits.Of(before, charger.Upstream).StillOfUse([.. log.Live], log.Now);
            isChanged = change(held);
            if (isChanged)
            {
                log.Station.HeldProfiles = new(charger.Upstream, (before?.Revision ?? 0) + 1, log.Now, held);
            }

            return Dialect.EmptyPayload;
        });
        await charger.ApplyAsync(update, cancellation);
        reviewProfiles();
        return isChanged;
    }
}
