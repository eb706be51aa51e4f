using System.Diagnostics;
using Aggregator.Aggregation.Bids;
using Aggregator.Contracts;
using Aggregator.Market;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

public sealed record FlexibilityView(string FeederId, DateTimeOffset Start, int SlotMinutes, BidEnvelope Envelope);

/// <summary>
/// Answers questions that take a solve. They take turns on a thread of their own, so that no crowd of them holds up a
/// plan.
/// </summary>
internal sealed class FlexibilityQueries(LiveZones zones) : IDisposable
{
    /// <summary>Up to this many cars an envelope is always made afresh.</summary>
    private const int FewCars = 2_000;

    /// <summary>A larger one is reused for this many times as long as it took to make.</summary>
    private const int ReuseFactor = 20;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<string, (FlexibilityView View, long Until)> _reusable = [];

    public Task<Results<Ok<FlexibilityView>, ProblemHttpResult>> EnvelopeAsync(
        string feederId,
        CancellationToken cancellation
    ) => InTurnAsync(() => FindEnvelopeAsync(feederId, cancellation), cancellation);

    public Task<Results<Ok<CheckAnswer>, ProblemHttpResult>> CheckAsync(
        ProfileQuestion question,
        CancellationToken cancellation
    ) => InTurnAsync(() => AnswerAsync(question, cancellation), cancellation);

    public void Dispose() => _turn.Dispose();

    private async Task<Results<Ok<FlexibilityView>, ProblemHttpResult>> FindEnvelopeAsync(
        string feederId,
        CancellationToken cancellation
    )
    {
        var startedAt = Stopwatch.GetTimestamp();
        foreach (var old in _reusable.Where(entry => entry.Value.Until < startedAt))
        {
            _reusable.Remove(old.Key);
        }

        if (_reusable.TryGetValue(feederId, out var recent))
        {
            return TypedResults.Ok(recent.View);
        }

        if (await zones.FeederAsync(feederId, cancellation) is not { } feeder)
        {
            return NoFeeder(feederId);
        }

        var view = await OwnThread.RunAsync(
            () => ViewOf(feederId, FleetFlexibility.Of(feeder.Present()), cancellation),
            cancellation
        );
        if (feeder.Live.Sessions.Count > FewCars)
        {
            var took = Stopwatch.GetTimestamp() - startedAt;
            _reusable[feederId] = (view, startedAt + (ReuseFactor * took));
        }

        return TypedResults.Ok(view);
    }

    private async Task<Results<Ok<CheckAnswer>, ProblemHttpResult>> AnswerAsync(
        ProfileQuestion question,
        CancellationToken cancellation
    )
    {
        var zone = question.Zone ?? Bidder.DefaultZone;
        var fleet = question.FeederId is null
            ? await zones.ZoneAsync(zone, cancellation)
            : await zones.FeederAsync(question.FeederId, cancellation);
        if (fleet is null)
        {
            return question.FeederId is null ? MarketRoutes.NoZone(zone) : NoFeeder(question.FeederId);
        }

        return TypedResults.Ok(await OwnThread.RunAsync(() => question.AnswerFor(fleet), cancellation));
    }

    private static FlexibilityView ViewOf(string feederId, FleetFlexibility offer, CancellationToken cancellation) =>
        new(
            feederId,
            offer.Slots.Start,
            (int)MarketSlots.Length.TotalMinutes,
            offer.Envelope(cancellation.ThrowIfCancellationRequested)
        );

    private static ProblemHttpResult NoFeeder(string id) =>
        QueryRoutes.NotFound($"There is no feeder '{id}' that leads to a root.");

    private async Task<Results<Ok<T>, ProblemHttpResult>> InTurnAsync<T>(
        Func<Task<Results<Ok<T>, ProblemHttpResult>>> answer,
        CancellationToken cancellation
    )
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return await answer();
        }
        finally
        {
            _turn.Release();
        }
    }
}
