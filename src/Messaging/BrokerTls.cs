using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Aggregator.Domain;
using MassTransit;

namespace Aggregator.Messaging;

/// <summary>
/// Certificates for an amqps:// broker, as PEM files. With none, the broker's is checked against the system's
/// authorities.
/// </summary>
public sealed class BrokerTls : ISettings
{
    /// <summary>The authority to trust instead of the system's.</summary>
    public string? RootCertificate { get; init; }

    /// <summary>Ours, for a broker that asks for one.</summary>
    public string? Certificate { get; init; }

    public string? Key { get; init; }

    public void Apply(IRabbitMqSslConfigurator ssl, string hostName)
    {
        try
        {
            var roots = new X509Certificate2Collection();
            if (RootCertificate is not null)
            {
                roots.ImportFromPemFile(RootCertificate);
            }

            // Left to itself, MassTransit accepts a certificate from any authority at all.
            ssl.Protocol = SslProtocols.None;
            ssl.ServerName = hostName;
            ssl.CertificateValidationCallback = (_, certificate, chain, errors) =>
                RootCertificate is null ? errors == SslPolicyErrors.None : IsTrusted(roots, certificate, chain, errors);
            if (Certificate is not null)
            {
                ssl.Certificate = X509Certificate2.CreateFromPemFile(Certificate, Key);
            }
        }
        catch (Exception wrong) when (wrong is IOException or CryptographicException)
        {
            throw new UsageException($"A file under {nameof(BrokerTls)} cannot be read: {wrong.Message}");
        }
    }

    /// <summary>
    /// The system's verdict on the chain is set aside, and the chain built again up to our own roots.
    /// </summary>
    private static bool IsTrusted(
        X509Certificate2Collection roots,
        X509Certificate? certificate,
        X509Chain? chain,
        SslPolicyErrors errors
    )
    {
        var otherErrors = errors & ~SslPolicyErrors.RemoteCertificateChainErrors;
        if (otherErrors != SslPolicyErrors.None || certificate is not X509Certificate2 leaf || chain is null)
        {
            return false;
        }

        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        return chain.Build(leaf);
    }
}
