using System.Net.Http.Json;
using Aggregator.Gateways.Polling;
using Polly.Timeout;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// Takes a token request to the endpoint that the VTN names, over our own client, which follows no redirect. Only the
/// token and its lifetime are passed back: the token manager would refuse an answer for an odd scope or token type, and
/// would put the server's own words into its errors.
/// </summary>
internal sealed class TokenEndpointHandler(OpenAdrSettings settings, HttpClient http) : HttpMessageHandler
{
    private const double RenewAtShareOfLifetime = 0.9;

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await RequestAsync(request.Content, cancellationToken);
        }
        catch (TimeoutRejectedException failure)
        {
            // The token manager keeps only an exception's message.
            throw new BadAnswerException(OutsideHttp.Describe(failure));
        }
    }

    private async Task<HttpResponseMessage> RequestAsync(HttpContent? form, CancellationToken cancellation)
    {
        var endpoint = settings.TokenUrl ?? await DiscoverAsync(cancellation);
        using var response = await http.PostAsync(endpoint, form, cancellation);
        var answer = await OutsideHttp.ReadJsonAsync(response, "a token", cancellation);
        var token = answer.Field("access_token").Text();
        if (string.IsNullOrEmpty(token) || token.Any(letter => letter is <= ' ' or > '~'))
        {
            throw new BadAnswerException("Its answer holds no access token.");
        }

        // To the token manager, a lifetime of 0 means that the token never expires.
        var longest = AccessTokens.LongestLifetime.TotalSeconds;
        var lifetime = Math.Clamp(answer.Field("expires_in").Number() ?? longest, 0, longest);
        var seconds = Math.Max(1, (int)(lifetime * RenewAtShareOfLifetime));
        return new() { Content = JsonContent.Create(new { access_token = token, expires_in = seconds }) };
    }

    private async Task<Uri> DiscoverAsync(CancellationToken cancellation)
    {
        using var response = settings.Is31 ? await http.GetAsync(Address("auth/server"), cancellation) : null;
        if (response is not { IsSuccessStatusCode: true })
        {
            return Address("auth/token");
        }

        var answer = await OutsideHttp.ReadJsonAsync(response, "its token server", cancellation);
        var named = answer.Field("tokenURL").Text() ?? "token";
        if (!Uri.TryCreate(Address("auth/"), named, out var address) || !IsTrusted(address))
        {
            throw new BadAnswerException(
                "It names a token server that cannot be trusted with the secret. Set TokenUrl."
            );
        }

        return address;
    }

    private bool IsTrusted(Uri address) =>
        OutsideHttp.IsFitForSecrets(address) && (!address.IsLoopback || Address("").IsLoopback);

    private Uri Address(string path) => VtnClient.Address(settings, path);
}
