using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace Aggregator.Service.Tests;

public sealed class TlsTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task HTTP_the_broker_and_the_database_all_use_TLS_by_configuration()
    {
        using var certificate = Certificate("ours", IPAddress.Loopback);
        var (broker, database) = (
            RabbitMqServer.SharedVirtualHostAsync(),
            new NpgsqlConnectionStringBuilder(await PostgresServer.SharedDatabaseAsync())
        );
        using var beforeBroker = new Relay(new Uri(await broker).Port, certificate);
        using var beforeDatabase = new Relay(database.Port, certificate);
        database.Port = beforeDatabase.Port;

        await using var service = await TestService.LaunchAsync(
            TestService.InboundOnly,
            ("Urls", "https://127.0.0.1:0"),
            ("Kestrel:Certificates:Default:Path", folder["ours.crt"]),
            ("Kestrel:Certificates:Default:KeyPath", folder["ours.key"]),
            (
                "Database",
                $"{database};SSL Mode=VerifyFull;SSL Negotiation=Direct;Root Certificate={folder["ours.crt"]}"
            ),
            ("Broker", new UriBuilder(await broker) { Scheme = "amqps", Port = beforeBroker.Port }.ToString()),
            ("BrokerTls:RootCertificate", folder["ours.crt"])
        );

        using var https = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, shown, _, _) => certificate.Equals(shown),
            }
        );
        await Wait.UntilAsync(async () =>
            (await https.GetAsync(new Uri(service.Http.BaseAddress, "/health/ready"), Cancel)).IsSuccessStatusCode
        );
        Assert.Equal(0, beforeBroker.RefusedHandshakes + beforeDatabase.RefusedHandshakes);
    }

    [Theory]
    [InlineData("127.0.0.1", null)]
    [InlineData("127.0.0.1", "another")]
    [InlineData("127.0.0.2", "brokers")]
    public async Task A_broker_with_an_untrusted_or_misnamed_certificate_is_never_sent_the_password(
        string certifiedAddress,
        string? trusted
    )
    {
        using var certificate = Certificate("brokers", IPAddress.Parse(certifiedAddress));
        using var another = Certificate("another", IPAddress.Loopback);
        var broker = (await RabbitMqServer.Shared).Uri;
        using var relay = new Relay(new Uri(broker).Port, certificate);

        await using var service = await TestService.LaunchAsync(
            TestService.InboundOnly,
            ("Broker", new UriBuilder(broker) { Scheme = "amqps", Port = relay.Port }.ToString()),
            ("BrokerTls:RootCertificate", trusted is null ? null : folder[$"{trusted}.crt"])
        );

        await Wait.UntilAsync(() => relay.RefusedHandshakes > 0);
        Assert.False(await service.IsReadyAsync());
    }

    public void Dispose() => folder.Dispose();

    private X509Certificate2 Certificate(string name, IPAddress address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        request.CertificateExtensions.Add(names.Build());
        var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(folder[$"{name}.crt"], certificate.ExportCertificatePem());
        File.WriteAllText(folder[$"{name}.key"], key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
