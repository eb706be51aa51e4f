using System.Net;
using Aggregator.Domain;

namespace Aggregator.Api;

/// <summary>Where the service listens.</summary>
/// <param name="BeyondLoopback">An address that other machines can reach, if there is one.</param>
public sealed record Listening(string? BeyondLoopback)
{
    public const string DefaultUrl = "http://127.0.0.1:8080";

    public static Listening Of(string addresses, IConfiguration configuration)
    {
        var endpoints = configuration
            .GetSection("Kestrel:Endpoints")
            .GetChildren()
            .Select(endpoint => endpoint["Url"])
            .OfType<string>();
        var urls = addresses
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Concat(endpoints)
            .ToList();
        if (
            !configuration.GetSection("Kestrel").Exists()
            && urls.Find(url => Parse(url).Scheme == "https") is { } secure
        )
        {
            throw new UsageException(
                $"{secure} needs a certificate. Set Kestrel:Certificates:Default:Path and KeyPath to its PEM files."
            );
        }

        return new(
            urls.FindAll(url => Parse(url) is { IsUnixPipe: false } address && !IsLoopback(address.Host))
                .FirstOrDefault()
        );
    }

    /// <summary>The server takes any other name, even one that resolves to loopback, to mean every address of the machine.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static BindingAddress Parse(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            var isPortGood =
                address.IsUnixPipe
                || (
                    address.Port is >= 0 and <= IPEndPoint.MaxPort
                    && (address.Host.EndsWith(']') || !address.Host.Contains(':'))
                );
            if (address is { Scheme: "http" or "https", PathBase: "" } && isPortGood)
            {
                return address;
            }
        }
        catch (FormatException)
        {
            // Said below, with an example.
        }

        throw new UsageException($"Urls must be like {Listening.DefaultUrl}, with no path, but one is '{url}'.");
    }
}
