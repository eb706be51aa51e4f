using System.Buffers;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using Microsoft.AspNetCore.Http.Features;

namespace Aggregator.Api;

/// <summary>The inbound messages over HTTP.</summary>
internal static class MessageRoutes
{
    public static void MapMessages(this WebApplication app)
    {
        var messages = app.MapGroup("/v1/messages").WithTags("Messages");
        foreach (var kind in MessageKind.All)
        {
            messages
                .MapPost(kind.Name, (HttpRequest request, Inbox inbox) => PostAsync(kind, request, inbox))
                .RequireAuthorization(policy =>
                    policy.RequireAuthenticatedUser().RequireAssertion(check => check.User.MaySend(kind.Type))
                )
                .WithName(kind.Name)
                .WithSummary($"Stores one {kind.Name} message, or an array of them: all or none.")
                .Accepts(kind.Type, "application/json")
                .Produces(StatusCodes.Status202Accepted)
                .ProducesValidationProblem()
                .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
                .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        }

        messages
            .MapPost("{name}", ExplainMismatch)
            .RequireAuthorization(policy => policy.RequireAuthenticatedUser())
            .ExcludeFromDescription();
    }

    /// <summary>Answers a post that no route above took, for its name or else for its content type.</summary>
    private static IResult ExplainMismatch(string name)
    {
        if (MessageKind.Named(name) is not null)
        {
            return Results.Problem(
                "Send 'Content-Type: application/json'.",
                statusCode: StatusCodes.Status415UnsupportedMediaType
            );
        }

        var names = string.Join(", ", MessageKind.All.Select(kind => kind.Name));
        return QueryRoutes.NotFound($"There is no such message. The names are {names}.");
    }

    private static async Task<IResult> PostAsync(MessageKind kind, HttpRequest request, Inbox inbox)
    {
        var context = request.HttpContext;
        if (await ReadAsync(request) is not { } bytes)
        {
            return Refusal(
                [new(FieldErrors.WholeMessage, MessageReader.TooLarge)],
                StatusCodes.Status413PayloadTooLarge
            );
        }

        var receipt = await inbox.SubmitAsync(
            kind,
            bytes,
            BodyShape.OneOrArray,
            context.User.ChargerId(),
            context.RequestAborted
        );
        if (receipt.Errors.Count == 0)
        {
            return Results.Accepted();
        }

        var status = receipt.IsForbidden ? StatusCodes.Status403Forbidden : StatusCodes.Status400BadRequest;
        return Refusal(receipt.Errors, status);
    }

    /// <summary>The body, or null if it is too large.</summary>
    private static async Task<ReadOnlyMemory<byte>?> ReadAsync(HttpRequest request)
    {
        // At its own limit the server hangs up, and a client that is still sending sees a broken pipe in place of the
        // answer. Without one it discards the rest, for a few seconds at most.
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        if (request.ContentLength > StatedLimits.MessageBytes)
        {
            return null;
        }

        var body = new ArrayBufferWriter<byte>();
        while (body.WrittenCount <= StatedLimits.MessageBytes)
        {
            var read = await request.Body.ReadAsync(body.GetMemory(4096), request.HttpContext.RequestAborted);
            if (read == 0)
            {
                return body.WrittenMemory;
            }

            body.Advance(read);
        }

        return null;
    }

    private static IResult Refusal(IReadOnlyList<FieldError> errors, int status) =>
        Results.ValidationProblem(
            errors.ToDictionary(error => error.Field, error => new[] { error.Reason }),
            $"{(errors[0].Field == FieldErrors.WholeMessage ? "The body" : errors[0].Field)} {errors[0].Reason}.",
            statusCode: status,
            title: "Nothing was stored."
        );
}
