using System.Net;
using System.Threading.RateLimiting;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.RateLimiting;

namespace Aggregator.Api;

/// <summary>
/// What stands between a request and its route: the request rate, the guard against web pages, and the keys.
/// </summary>
internal static class AccessSetup
{
    public static IServiceCollection AddAccess(
        this IServiceCollection services,
        int requestsPerSecond,
        Listening listening
    )
    {
        services
            .AddSingleton(listening)
            .AddSingleton<TakenOverPasswords>()
            .AddSingleton<KeyRing>()
            .AddSingleton<IChargerAccess>(provider => provider.GetRequiredService<KeyRing>());

        // AddAuthentication would bring data protection, which writes keys for cookies that we do not have.
        services
            .AddAuthenticationCore(authentication => authentication.DefaultScheme = KeyAuthentication.Bearer)
            .AddWebEncoders();
        new AuthenticationBuilder(services).AddScheme<AuthenticationSchemeOptions, KeyAuthentication>(
            KeyAuthentication.Bearer,
            null
        );
        services
            .AddAuthorizationBuilder()
            .AddPolicy(Policies.Read, policy =>
                policy.RequireAuthenticatedUser().RequireAssertion(ReadAccess.AllowsAsync)
            )
            .SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireRole(KeyRole.Administrator.Name()).Build());

        return services.AddRateLimiter(limiter => LimitEachAddress(limiter, requestsPerSecond));
    }

    public static void UseAccess(this WebApplication app)
    {
        var keys = app.Services.GetRequiredService<KeyRing>();
        app.UseRateLimiter();
        app.Use((context, next) => GuardAgainstWebPagesAsync(context, next, keys));
        app.UseAuthentication();
        app.UseAuthorization();
    }

    private static void LimitEachAddress(RateLimiterOptions limiter, int requestsPerSecond)
    {
        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, IPAddress>(context =>
            RateLimitPartition.GetTokenBucketLimiter(context.Connection.RemoteIpAddress ?? IPAddress.None, NewBucket)
        );

        var detail = $"One address may send {requestsPerSecond} requests a second. An array of messages counts as one.";
        limiter.OnRejected = async (rejected, _) =>
        {
            rejected.HttpContext.Response.Headers.RetryAfter = "1";
            var problem = Results.Problem(detail, statusCode: StatusCodes.Status429TooManyRequests);
            await problem.ExecuteAsync(rejected.HttpContext);
        };

        TokenBucketRateLimiterOptions NewBucket(IPAddress address) =>
            new()
            {
                TokenLimit = requestsPerSecond * StatedLimits.RequestBurstSeconds,
                TokensPerPeriod = requestsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            };
    }

    private static async Task GuardAgainstWebPagesAsync(HttpContext context, RequestDelegate next, KeyRing keys)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (WhyForeign(context.Request) is { } reason && await keys.IsOpenAsync(context.RequestAborted))
        {
            var detail = $"Without keys the service {reason}.";
            await Results.Problem(detail, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
            return;
        }

        await next(context);
    }

    /// <summary>
    /// Without keys, a web page open on this machine could use the service: from its own origin, or by pointing its own
    /// name at loopback. A browser gives both away in headers that a page cannot change.
    /// </summary>
    private static string? WhyForeign(HttpRequest request)
    {
        if (!Listening.IsLoopback(request.Host.Host))
        {
            return "answers only to localhost and loopback addresses";
        }

        var isOwnOrigin =
            request.Headers.Origin is []
            || string.Equals(
                request.Headers.Origin,
                $"{request.Scheme}://{request.Host}",
                StringComparison.OrdinalIgnoreCase
            );
        var isForeignWrite =
            !HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"];
        return isOwnOrigin && !isForeignWrite ? null : "takes no requests from other web sites";
    }
}
