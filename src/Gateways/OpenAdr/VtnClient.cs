using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Gateways.Polling;
using Microsoft.AspNetCore.Http;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>Reads from a grid operator's OpenADR server, its VTN.</summary>
internal sealed class VtnClient : IDisposable
{
    private const int PageSize = 50;
    private const int MostPages = 400;

    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(20);
    private static readonly string[] GrantLists = ["vens", "resources", "resource_groups"];

    private readonly OpenAdrSettings _settings;
    private readonly HttpClient _http;
    private readonly AccessTokens _tokens;

    public VtnClient(OpenAdrSettings settings, TimeProvider time)
    {
        _settings = settings;
        _http = OutsideHttp.Create(settings.PollInterval, AnswerWithin, time);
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
            var copies = await ReadListAsync(
                "events",
                page => GetEventsAsync(target, page),
                mayBeAbsent: false,
                cancellation
            );
            foreach (var copy in copies)
            {
                var id = copy.Field("id").Text() ?? copy.GetRawText();
                events[id] = events.TryGetValue(id, out var earlier) ? WithTargetsOf(earlier, copy) : copy;
            }
        }

        return events;

        Task<HttpResponseMessage> GetEventsAsync(string? target, QueryString page)
        {
            var filter = QueryString.Create(
                Given(
                    ("programID", _settings.ProgramId),
                    ("targets", target),
                    ("active", _settings.Is31 ? "true" : null)
                )
            );
            return GetAsync($"events{filter.Add(page)}", cancellation);
        }
    }

    /// <summary>
    /// Which of these targets a 3.1 server has not granted to us. The grants are the targets of our VEN and its
    /// resources, and on later servers those of the resources' groups too. It throws if the server does not tell.
    /// </summary>
    public async Task<HashSet<string>> FindWithheldAsync(IEnumerable<string> targets, CancellationToken cancellation)
    {
        HashSet<string> withheld = [.. targets];
        foreach (var list in GrantLists)
        {
            if (withheld.Count == 0)
            {
                break;
            }

            // A refusal here is about our scope, and a new token would not change it.
            var holders = await ReadListAsync(
                list,
                page => GetWithTokenAsync($"{list}{page}", cancellation),
                mayBeAbsent: list != GrantLists[0],
                cancellation
            );
            var granted = holders.SelectMany(holder => holder.Field("targets").Items());
            withheld.ExceptWith(granted.Select(target => target.Text()).OfType<string>());
        }

        return withheld;
    }

    /// <summary>Whether the server says that it has no such program for us.</summary>
    public async Task<bool> LacksProgramAsync(string programId, CancellationToken cancellation)
    {
        using var response = await GetWithTokenAsync($"programs/{Uri.EscapeDataString(programId)}", cancellation);
        return response.StatusCode == HttpStatusCode.NotFound;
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

    /// <summary>
    /// A 3.1 server leaves in an event only the targets that the query named, so each copy may show another of them.
    /// </summary>
    private static JsonElement WithTargetsOf(JsonElement earlier, JsonElement copy)
    {
        var shown = copy.Field("targets").Items().ToList();
        var all = earlier.Field("targets").Items().UnionBy(shown, target => target.GetRawText()).ToList();
        if (all.TrueForAll(target => shown.Exists(other => JsonElement.DeepEquals(target, other))))
        {
            return copy;
        }

        var merged = JsonObject.Create(copy) ?? [];
        merged["targets"] = JsonSerializer.SerializeToNode(all);
        return JsonSerializer.SerializeToElement(merged);
    }

    /// <param name="name">What the list holds, to name in an error.</param>
    /// <param name="getPage">Asks for the page that a query names.</param>
    /// <param name="mayBeAbsent">Whether a server without this list counts as having an empty one.</param>
    private static async Task<List<JsonElement>> ReadListAsync(
        string name,
        Func<QueryString, Task<HttpResponseMessage>> getPage,
        bool mayBeAbsent,
        CancellationToken cancellation
    )
    {
        List<JsonElement> items = [];
        for (var page = 0; page < MostPages; page++)
        {
            var query = string.Create(CultureInfo.InvariantCulture, $"?skip={page * PageSize}&limit={PageSize}");
            using var response = await getPage(new(query));
            var isAbsent = response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.Forbidden;
            if (mayBeAbsent && isAbsent)
            {
                return items;
            }

            // Taking anything else for an empty list would lift every limit.
            var list = await OutsideHttp.ReadJsonAsync(response, name, cancellation);
            if (
                list.ValueKind != JsonValueKind.Array
                || list.Items().Any(item => item.ValueKind != JsonValueKind.Object)
            )
            {
                throw new BadAnswerException($"Its answer is not a list of {name}.");
            }

            items.AddRange(list.Items());
            if (list.GetArrayLength() < PageSize)
            {
                return items;
            }
        }

        throw new BadAnswerException($"Its list of {name} has no end.");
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

    private static IEnumerable<KeyValuePair<string, string?>> Given(params (string Name, string? Value)[] fields) =>
        fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Name, field.Value));
}
