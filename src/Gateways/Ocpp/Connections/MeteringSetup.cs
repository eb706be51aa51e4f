using System.Globalization;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// Asks a charger for the readings that steering needs. It goes one call at a time, so that a charger that is slow to
/// answer does not hold up its own limits.
/// </summary>
internal sealed class MeteringSetup
{
    private static readonly string[] Needed =
    [
        "Energy.Active.Import.Register",
        "Power.Active.Import",
        "Current.Import",
    ];

    private readonly ChargerLink _link;
    private readonly ChargerAlerts _alerts;
    private readonly int _intervalSeconds;
    private readonly bool _mayRemove;
    private readonly Queue<Func<CancellationToken, Task>> _steps = [];
    private readonly List<string> _troubles = [];
    private readonly HashSet<string> _triedLists = [];
    private string[] _measurands = [];

    public MeteringSetup(ChargerLink link, ChargerAlerts alerts, Preparation preparation, TimeSpan interval)
    {
        _link = link;
        _alerts = alerts;
        _intervalSeconds = (int)interval.TotalSeconds;
        _mayRemove = preparation == Preparation.Full;
        if (preparation != Preparation.None)
        {
            _steps.Enqueue(ReadMeasurandsAsync);
            _steps.Enqueue(ReadIntervalAsync);
        }
    }

    private string[] Missing => [.. Needed.Except(_measurands, StringComparer.OrdinalIgnoreCase)];

    /// <summary>Takes the next step, and says whether there was one.</summary>
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (!_steps.TryDequeue(out var step))
        {
            return false;
        }

        await step(cancellation);
        if (_steps.Count == 0)
        {
            await ReportAsync(cancellation);
        }

        return true;
    }

    private async Task ReadMeasurandsAsync(CancellationToken cancellation)
    {
        var list = await ReadAsync(_link.Dialect.MeteringNames.Measurands, cancellation);
        _measurands = (list ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

        // A list that cannot be read cannot be added to.
        if (Missing.Length > 0 && (list is not null || _mayRemove))
        {
            _steps.Enqueue(AddAllAsync);
        }
    }

    // A charger refuses the whole list for one measurand that it lacks.
    private async Task AddAllAsync(CancellationToken cancellation)
    {
        if (await SetMeasurandsAsync([.. _measurands, .. Missing], cancellation) != CallOutcome.Refused)
        {
            return;
        }

        foreach (var measurand in Missing)
        {
            _steps.Enqueue(token => AddAsync(measurand, token));
        }
    }

    private async Task AddAsync(string measurand, CancellationToken cancellation)
    {
        if (await SetMeasurandsAsync([.. _measurands, measurand], cancellation) == CallOutcome.Refused)
        {
            _steps.Enqueue(token => SwapInAsync(measurand, token));
        }
    }

    // The list may be as long as the charger allows.
    private async Task SwapInAsync(string measurand, CancellationToken cancellation)
    {
        string[] kept = [.. _measurands.Intersect(Needed, StringComparer.OrdinalIgnoreCase)];
        if (_mayRemove)
        {
            await SetMeasurandsAsync([.. kept, measurand], cancellation);
        }
    }

    private async Task<CallOutcome> SetMeasurandsAsync(string[] measurands, CancellationToken cancellation)
    {
        var list = string.Join(',', measurands);
        if (!_triedLists.Add(list))
        {
            return CallOutcome.Refused;
        }

        var outcome = await ChangeAsync(_link.Dialect.MeteringNames.Measurands, list, cancellation);
        if (outcome == CallOutcome.Accepted)
        {
            _measurands = measurands;
        }

        return outcome;
    }

    private async Task ReadIntervalAsync(CancellationToken cancellation)
    {
        // An interval of 0 turns the readings off.
        var text = await ReadAsync(_link.Dialect.MeteringNames.Interval, cancellation);
        if (
            !int.TryParse(text, CultureInfo.InvariantCulture, out var seconds)
            || seconds <= 0
            || seconds > _intervalSeconds
        )
        {
            _steps.Enqueue(SetIntervalAsync);
        }
    }

    private async Task SetIntervalAsync(CancellationToken cancellation)
    {
        var seconds = _intervalSeconds.ToString(CultureInfo.InvariantCulture);
        if (await ChangeAsync(_link.Dialect.MeteringNames.Interval, seconds, cancellation) != CallOutcome.Accepted)
        {
            _troubles.Add($"has not agreed to a reading every {seconds} s");
        }
    }

    private async Task<string?> ReadAsync(string name, CancellationToken cancellation)
    {
        if (await _link.AskAsync([name], cancellation) is not CallResult answer)
        {
            return null;
        }

        return _link
            .Dialect.ReadValues(answer.Payload)
            .Where(entry => name.Equals(entry.Name, StringComparison.OrdinalIgnoreCase))
            .Select(entry => entry.Value.Text() ?? "")
            .FirstOrDefault();
    }

    private async Task<CallOutcome> ChangeAsync(string name, string value, CancellationToken cancellation)
    {
        var (action, payload) = _link.Dialect.Change(name, value);
        var answer = await _link.Socket.CallAsync(action, payload, _link.CallTimeout, cancellation);
        if (answer is null)
        {
            return CallOutcome.Unknown;
        }

        var status = answer is CallResult result ? _link.Dialect.ReadChangeStatus(result.Payload) : null;
        if (status == "RebootRequired")
        {
            _troubles.Add($"needs a restart for its new {name}");
        }

        return status is "Accepted" or "RebootRequired" ? CallOutcome.Accepted : CallOutcome.Refused;
    }

    private async Task ReportAsync(CancellationToken cancellation)
    {
        if (Missing.Length > 0)
        {
            _troubles.Add($"has not agreed to report {string.Join(", ", Missing)}");
        }

        if (_troubles.Count > 0)
        {
            var trouble =
                $"{string.Join(", and ", _troubles.Distinct())}. It is steered by the readings that it sends.";
            await _alerts.RaiseAsync(ChargerAlerts.NotPrepared, trouble, cancellation);
        }
    }
}
