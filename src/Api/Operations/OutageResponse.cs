using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Diagnostics;

namespace Aggregator.Api;

/// <summary>
/// Turns a database outage on any route into 503, and a request that the server could not read into its own 4xx.
/// </summary>
public sealed class OutageResponse : IExceptionHandler
{
    public static IResult Problem(HttpContext context)
    {
        context.Response.Headers.RetryAfter = "1";
        return Results.Problem(
            "The database is not available. Send the same request again.",
            statusCode: StatusCodes.Status503ServiceUnavailable
        );
    }

    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext,
        Exception exception,
        CancellationToken cancellationToken
    )
    {
        if (exception is BadHttpRequestException bad)
        {
            await Results.Problem(bad.Message, statusCode: bad.StatusCode).ExecuteAsync(httpContext);
            return true;
        }

        if (exception is StorageUnavailableException || Database.IsOutage(exception))
        {
            await Problem(httpContext).ExecuteAsync(httpContext);
            return true;
        }

        return false;
    }
}
