using System.Globalization;
using System.Net;
using System.Text.Json;
using Aggregator.Gateways.Polling;
using Microsoft.AspNetCore.Http.Extensions;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>Reads from a grid operator's OpenADR server, its VTN.</summary>
internal sealed class VtnClient : IDisposable
{
    private const int PageSize = 50;
    private const int MostPages = 400;

    private readonly OpenAdrSettings _settings;
    private readonly HttpClient _http;
    private readonly AccessTokens _tokens;

    public VtnClient(OpenAdrSettings settings, TimeProvider time)
    {
        _settings = settings;
        _http = OutsideHttp.Create(settings.PollInterval, time);
        _tokens = new(settings, _http, time);
    }

    public static Uri Address(OpenAdrSettings settings, string path) =>
        new($"{settings.Url?.AbsoluteUri.TrimEnd('/')}/{path}");

    /// <summary>Every event there is for us, by id. It throws unless every page was read.</summary>
    public async Task<Dictionary<string, JsonElement>> ReadEventsAsync(CancellationToken cancellation)
    {
        // A 3.1 server shows a targeted event only to a query that names the target, and may take several targets to
        // mean all of them.
        var targets = _settings.Is31
            ? _settings.Targets.Select(mapping => mapping.Target).Prepend(null).Distinct()
            : [null];
        Dictionary<string, JsonElement> events = [];
        foreach (var target in targets)
        {
            for (var page = 0; ; page++)
            {
                if (page == MostPages)
                {
                    throw new BadAnswerException("Its list of events has no end.");
                }

                var items = await ReadPageAsync(target, page, cancellation);
                items.ForEach(item => events[item.Field("id").Text() ?? item.GetRawText()] = item);
                if (items.Count < PageSize)
                {
                    break;
                }
            }
        }

        return events;
    }

    /// <summary>A program's payload descriptors, or null where it has none or is not ours to see.</summary>
    public async Task<JsonElement?> ReadDescriptorsAsync(string programId, CancellationToken cancellation)
    {
        using var response = await GetAsync($"programs/{Uri.EscapeDataString(programId)}", cancellation);
        if (response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.Forbidden or HttpStatusCode.BadRequest)
        {
            return null;
        }

        var descriptors = (await OutsideHttp.ReadJsonAsync(response, "a program", cancellation)).Field(
            "payloadDescriptors"
        );
        return descriptors.ValueKind == JsonValueKind.Array ? descriptors : null;
    }

    public void Dispose()
    {
        _tokens.Dispose();
        _http.Dispose();
    }

    private async Task<List<JsonElement>> ReadPageAsync(string? target, int page, CancellationToken cancellation)
    {
        var query = new QueryBuilder(
            Given(
                ("programID", _settings.ProgramId),
                ("targets", target),
                ("active", _settings.Is31 ? "true" : null),
                ("skip", (page * PageSize).ToString(CultureInfo.InvariantCulture)),
                ("limit", PageSize.ToString(CultureInfo.InvariantCulture))
            )
        );
        using var response = await GetAsync($"events{query}", cancellation);
        var events = await OutsideHttp.ReadJsonAsync(response, "events", cancellation);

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
        var response = await GetWithTokenAsync(path, cancellation);
        if (response.StatusCode is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden))
        {
            return response;
        }

        response.Dispose();
        await _tokens.ForgetAsync(cancellation);
        return await GetWithTokenAsync(path, cancellation);
    }

    private async Task<HttpResponseMessage> GetWithTokenAsync(string path, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, Address(_settings, path));
        request.Headers.Authorization = new("Bearer", await _tokens.GetAsync(cancellation));
        return await _http.SendAsync(request, cancellation);
    }

    private static IEnumerable<KeyValuePair<string, string>> Given(params (string Name, string? Value)[] fields) =>
        fields
            .Where(field => field.Value is not null)
            .Select(field => KeyValuePair.Create(field.Name, field.Value ?? ""));
}
