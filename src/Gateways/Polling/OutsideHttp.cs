using System.Text.Json;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using Polly.Timeout;

namespace Aggregator.Gateways.Polling;

/// <summary>An outside server gave an answer that is of no use. The message holds no secret.</summary>
internal sealed class BadAnswerException(string message) : Exception(message);

/// <summary>HTTP to other people's servers.</summary>
internal static class OutsideHttp
{
    public const string AddressRule = "must be an https address, or an http one on loopback.";

    private const int MaxAnswerBytes = 16 << 20;
    private const int Retries = 3;

    /// <summary>
    /// A client that retries what may pass. It is not from the client factory, whose logs hold addresses, and it
    /// follows no redirect: either would pass on a secret.
    /// </summary>
    /// <param name="answerWithin">How long each attempt waits for its answer to begin.</param>
    public static HttpClient Create(TimeSpan pollInterval, TimeSpan answerWithin, TimeProvider time)
    {
        var pipeline = new ResiliencePipelineBuilder<HttpResponseMessage> { TimeProvider = time }
            .AddRetry(
                new HttpRetryStrategyOptions
                {
                    MaxRetryAttempts = Retries,
                    Delay = TimeSpan.FromSeconds(Math.Min(2, pollInterval.TotalSeconds / 60)),
                }
            )
            .AddTimeout(answerWithin)
            .Build();
        var sockets = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        };
        return new(new ResilienceHandler(pipeline) { InnerHandler = sockets })
        {
            MaxResponseContentBufferSize = MaxAnswerBytes,

            // This spans every attempt, and as long again as one for reading the body.
            Timeout = (Retries + 2) * answerWithin,
        };
    }

    /// <param name="asked">
    /// What was asked for, to name in an error. The server's own words are left out: they may quote a secret.
    /// </param>
    public static async Task<JsonElement> ReadJsonAsync(
        HttpResponseMessage response,
        string asked,
        CancellationToken cancellation
    )
    {
        if (!response.IsSuccessStatusCode)
        {
            throw new BadAnswerException($"It answered {(int)response.StatusCode} when asked for {asked}.");
        }

        var body = await response.Content.ReadAsStreamAsync(cancellation);
        return await JsonSerializer.DeserializeAsync<JsonElement>(body, cancellationToken: cancellation);
    }

    public static bool IsFitForSecrets(Uri? address) =>
        address is { IsAbsoluteUri: true }
        && (address.Scheme == Uri.UriSchemeHttps || (address.Scheme == Uri.UriSchemeHttp && address.IsLoopback));

    public static string Describe(Exception failure) =>
        failure is OperationCanceledException or TimeoutRejectedException
            ? "It did not answer in time."
            : failure.Message;
}
