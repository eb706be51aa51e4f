using Aggregator.Gateways.Polling;
using Duende.AccessTokenManagement;
using Duende.IdentityModel.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// The OAuth client credentials flow for one VTN. Duende's token manager makes the request, keeps the token and renews
/// it. It lives in a container of its own, so that it shares no cache with the service and writes to no log.
/// </summary>
internal sealed class AccessTokens : IDisposable
{
    public static readonly TimeSpan LongestLifetime = TimeSpan.FromDays(1);

    private static readonly ClientCredentialsClientName Name = ClientCredentialsClientName.Parse("vtn");

    private readonly HttpClient _backChannel;
    private readonly ServiceProvider _services;

    public AccessTokens(OpenAdrSettings settings, HttpClient http, TimeProvider time)
    {
        _backChannel = new(new TokenEndpointHandler(settings, http)) { Timeout = Timeout.InfiniteTimeSpan };
        var services = new ServiceCollection();
        services.AddSingleton(time);
        services
            .AddClientCredentialsTokenManagement(KeepUntilExpiry)
            .AddClient(Name, client =>
            {
                client.TokenEndpoint = settings.Url; // The handler finds the real one for each request.
                client.HttpClient = _backChannel;
                client.ClientCredentialStyle = ClientCredentialStyle.PostBody;
                client.ClientId = ClientId.Parse(settings.ClientId ?? "");
                client.ClientSecret = ClientSecret.Parse(settings.ClientSecret ?? "");
                client.Scope = Scope.ParseOrDefault(settings.Scope);
            });
        _services = services.BuildServiceProvider();
    }

    private IClientCredentialsTokenManager Manager => _services.GetRequiredService<IClientCredentialsTokenManager>();

    public async Task<string> GetAsync(CancellationToken cancellation)
    {
        var result = await Manager.GetAccessTokenAsync(Name, ct: cancellation);
        return result.Succeeded ? result.Token.AccessToken : throw new BadAnswerException(result.FailedResult.Error);
    }

    /// <summary>Drops a token that the VTN has refused.</summary>
    public Task ForgetAsync(CancellationToken cancellation) => Manager.DeleteAccessTokenAsync(Name, ct: cancellation);

    public void Dispose()
    {
        _services.Dispose();
        _backChannel.Dispose();
    }

    // The defaults would fetch a new token every minute, and at every call where a token lasts a minute or less.
    private static void KeepUntilExpiry(ClientCredentialsTokenManagementOptions options)
    {
        options.UseCacheAutoTuning = false;
        options.DefaultCacheLifetime = LongestLifetime;
        options.LocalCacheExpiration = LongestLifetime;
        options.CacheLifetimeBuffer = 0;
    }
}
