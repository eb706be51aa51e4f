using System.Globalization;
using System.Net;
using System.Text.Json;
using Aggregator.Gateways.Polling;
using Microsoft.AspNetCore.Http.Extensions;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>Reads from a grid operator's OpenADR server, its VTN.</summary>
public sealed class VtnClient(OpenAdrSettings settings, TimeProvider time) : IDisposable
{
    private const int PageSize = 50;
    private const int MostPages = 400;

    private readonly HttpClient http = OutsideHttp.Create(settings.PollInterval, time);
    private (string Value, DateTimeOffset RenewAt)? token;

    /// <summary>Every event there is for us, by id. It throws unless every page was read.</summary>
    public async Task<Dictionary<string, JsonElement>> ReadEventsAsync(CancellationToken cancellation)
    {
        // A 3.1 server shows a targeted event only to a query that names the target, and may take several targets to mean all of them.
        var targets = settings.Is31
            ? settings.Targets.Select(mapping => mapping.Target).Prepend(null).Distinct()
            : [null];
        Dictionary<string, JsonElement> events = [];
        foreach (var target in targets)
        {
            for (var (page, count) = (0, PageSize); count >= PageSize; page++)
            {
                var items =
                    page < MostPages
                        ? await ReadPageAsync(target, page, cancellation)
                        : throw new BadAnswerException("Its list of events has no end.");
                items.ForEach(item => events[item.Field("id").Text() ?? item.GetRawText()] = item);
                count = items.Count;
            }
        }

        return events;
    }

    /// <summary>A program's payload descriptors, or null where it has none or is not ours to see.</summary>
    public async Task<JsonElement?> ReadDescriptorsAsync(string programId, CancellationToken cancellation)
    {
        using var response = await GetAsync($"programs/{Uri.EscapeDataString(programId)}", cancellation);
        return response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.Forbidden or HttpStatusCode.BadRequest
                ? null
            : (await JsonOfAsync(response, "a program", cancellation)).Field("payloadDescriptors")
                is { ValueKind: JsonValueKind.Array } list
                ? list
            : null;
    }

    public void Dispose() => http.Dispose();

    private static async Task<JsonElement> JsonOfAsync(
        HttpResponseMessage response,
        string asked,
        CancellationToken cancellation
    ) =>
        response.IsSuccessStatusCode
            ? await JsonSerializer.DeserializeAsync<JsonElement>(
                await response.Content.ReadAsStreamAsync(cancellation),
                cancellationToken: cancellation
            )
            : throw new BadAnswerException($"It answered {(int)response.StatusCode} when asked for {asked}.");

    private Uri Address(string path) => new($"{settings.Url?.AbsoluteUri.TrimEnd('/')}/{path}");

    private async Task<List<JsonElement>> ReadPageAsync(string? target, int page, CancellationToken cancellation)
    {
        var query = new QueryBuilder(
            Given(
                ("programID", settings.ProgramId),
                ("targets", target),
                ("active", settings.Is31 ? "true" : null),
                ("skip", (page * PageSize).ToString(CultureInfo.InvariantCulture)),
                ("limit", PageSize.ToString(CultureInfo.InvariantCulture))
            )
        );
        using var response = await GetAsync($"events{query}", cancellation);
        var events = await JsonOfAsync(response, "events", cancellation);

        // Taking anything else for "no events" would lift every limit.
        return
            events.ValueKind == JsonValueKind.Array
            && events.Items().All(item => item.ValueKind == JsonValueKind.Object)
            ? [.. events.Items()]
            : throw new BadAnswerException("Its answer is not a list of events.");
    }

    // A token may be withdrawn before its time, and 3.0.1 servers say so with 403.
    private async Task<HttpResponseMessage> GetAsync(string path, CancellationToken cancellation)
    {
        for (var attempt = 0; ; attempt++)
        {
            token = token is { } held && time.GetUtcNow() < held.RenewAt ? held : await FetchTokenAsync(cancellation);
            using var request = new HttpRequestMessage(HttpMethod.Get, Address(path))
            {
                Headers = { Authorization = new("Bearer", token.Value.Value) },
            };
            var response = await http.SendAsync(request, cancellation);
            if (attempt > 0 || response.StatusCode is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden))
            {
                return response;
            }

            response.Dispose();
            token = null;
        }
    }

    private async Task<(string, DateTimeOffset)> FetchTokenAsync(CancellationToken cancellation)
    {
        using var form = new FormUrlEncodedContent(
            Given(
                ("grant_type", "client_credentials"),
                ("client_id", settings.ClientId),
                ("client_secret", settings.ClientSecret),
                ("scope", settings.Scope)
            )
        );
        using var response = await http.PostAsync(
            settings.TokenUrl ?? await FindTokenUrlAsync(cancellation),
            form,
            cancellation
        );
        var answer = await JsonOfAsync(response, "a token", cancellation);
        var seconds = Math.Clamp(
            answer.Field("expires_in").Number() ?? double.MaxValue,
            0,
            TimeSpan.FromDays(1).TotalSeconds
        );
        return
            answer.Field("access_token").Text() is { Length: > 0 } value
            && value.All(letter => letter is > ' ' and <= '~')
            ? (value, time.GetUtcNow().AddSeconds(seconds * 0.9))
            : throw new BadAnswerException("Its answer holds no access token.");
    }

    private async Task<Uri> FindTokenUrlAsync(CancellationToken cancellation)
    {
        using var response = settings.Is31 ? await http.GetAsync(Address("auth/server"), cancellation) : null;
        if (response is not { IsSuccessStatusCode: true })
        {
            return Address("auth/token");
        }

        var named = (await JsonOfAsync(response, "its token server", cancellation)).Field("tokenURL").Text() ?? "token";
        return
            Uri.TryCreate(Address("auth/"), named, out var address)
            && OutsideHttp.IsFitForSecrets(address)
            && (!address.IsLoopback || Address("").IsLoopback)
            ? address
            : throw new BadAnswerException(
                "It names a token server that cannot be trusted with the secret. Set TokenUrl."
            );
    }

    private static IEnumerable<KeyValuePair<string, string>> Given(params (string Name, string? Value)[] fields) =>
        fields
            .Where(field => field.Value is not null)
            .Select(field => KeyValuePair.Create(field.Name, field.Value ?? ""));
}
