using System.Net;
using Aggregator.Domain;
using Microsoft.AspNetCore.Hosting;

namespace Aggregator.Api;

/// <summary>Where the service listens.</summary>
public sealed class Listening
{
    public const string Setting = "Urls";
    public const string DefaultUrl = "http://127.0.0.1:8080";

    private const StringSplitOptions Trimmed = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    private readonly string _urlsSetting;
    private readonly bool _hasKestrelSettings;

    /// <summary>Those of the setting, and those of Kestrel's own endpoints.</summary>
    private readonly List<string> _urls;

    public Listening(IConfiguration configuration)
    {
        _urlsSetting = ReadUrls(configuration);
        _hasKestrelSettings = configuration.GetSection("Kestrel").Exists();
        var endpoints = configuration.GetSection("Kestrel:Endpoints").GetChildren();
        _urls =
        [
            .. _urlsSetting.Split(';', Trimmed),
            .. endpoints.Select(endpoint => endpoint["Url"]).OfType<string>(),
        ];
        BeyondLoopback = _urls.Find(url => Parse(url) is { IsUnixPipe: false } address && !IsLoopback(address.Host));
    }

    /// <summary>An address that other machines can reach, if there is one.</summary>
    public string? BeyondLoopback { get; }

    /// <summary>
    /// The server takes any other name, even one that resolves to loopback, to mean every address of the machine.
    /// </summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public IEnumerable<string> Faults()
    {
        foreach (var url in _urls)
        {
            if (Parse(url) is not { } address)
            {
                yield return $"{Setting} must be like {DefaultUrl}, with no path, but one is '{url}'.";
            }
            else if (address.Scheme == "https" && !_hasKestrelSettings)
            {
                yield return $"{Setting} has {url}, which needs a certificate. "
                    + "Set Kestrel:Certificates:Default:Path and KeyPath to its PEM files.";
            }
        }
    }

    public void ApplyTo(IWebHostBuilder server)
    {
        server.UseUrls(_urlsSetting).UseSetting("http_ports", "").UseSetting("https_ports", "");
        server.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = StatedLimits.MessageBytes);
    }

    private static string ReadUrls(IConfiguration configuration)
    {
        if (configuration[Setting] is { } given && !string.IsNullOrWhiteSpace(given))
        {
            return given;
        }

        string[] urls = [.. UrlsOfPorts(configuration, "http"), .. UrlsOfPorts(configuration, "https")];
        return urls.Length == 0 ? DefaultUrl : string.Join(';', urls);
    }

    private static IEnumerable<string> UrlsOfPorts(IConfiguration configuration, string scheme)
    {
        var ports = configuration[$"{scheme}_ports"] ?? "";
        return ports.Split([',', ';'], Trimmed).Select(port => $"{scheme}://*:{port}");
    }

    /// <summary>Null for an address that the server cannot listen on.</summary>
    private static BindingAddress? Parse(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            var isGood =
                address is { Scheme: "http" or "https", PathBase: "" } && (address.IsUnixPipe || HasGoodPort(address));
            return isGood ? address : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>
    /// The parser leaves a port that is no number in the host, where only an IPv6 address may have a colon.
    /// </summary>
    private static bool HasGoodPort(BindingAddress address) =>
        address.Port is >= 0 and <= IPEndPoint.MaxPort && (address.Host.EndsWith(']') || !address.Host.Contains(':'));
}
