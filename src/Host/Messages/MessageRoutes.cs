using Aggregator.Contracts;
using Aggregator.Host.Access;
using Aggregator.Ingest;

namespace Aggregator.Host.Messages;

/// <summary>The inbound messages over HTTP.</summary>
internal static class MessageRoutes
{
    public static void MapMessages(this WebApplication app)
    {
        var messages = app.MapGroup("/v1/messages").WithTags("Messages");
        foreach (var kind in MessageKind.All)
        {
            messages.MapPost(kind.Name, (HttpRequest request, Inbox inbox) => PostAsync(kind, request, inbox))
                .RequireAuthorization(policy => policy.RequireAuthenticatedUser().RequireAssertion(check => check.User.MaySend(kind.Type)))
                .WithName(kind.Name)
                .WithSummary($"Stores one {kind.Name} message, or an array of them: all or none.")
                .Accepts(kind.Type, "application/json")
                .Produces(StatusCodes.Status202Accepted)
                .ProducesValidationProblem()
                .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
                .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        }

        var names = string.Join(", ", MessageKind.All.Select(kind => kind.Name));
        messages.MapPost("{name}", (string name, HttpRequest request) => MessageKind.Named(name) is null
                ? Results.Problem($"There is no such message. The names are {names}.", statusCode: StatusCodes.Status404NotFound)
                : Results.Problem("Send 'Content-Type: application/json'.", statusCode: StatusCodes.Status415UnsupportedMediaType))
            .RequireAuthorization(policy => policy.RequireAuthenticatedUser()).ExcludeFromDescription();
    }

    private static async Task<IResult> PostAsync(MessageKind kind, HttpRequest request, Inbox inbox)
    {
        var context = request.HttpContext;
        using var body = new MemoryStream();
        try
        {
            await request.Body.CopyToAsync(body, context.RequestAborted);
        }
        catch (BadHttpRequestException bad) when (bad.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            return Refusal([new(Faults.WholeMessage, MessageReader.TooLarge)], bad.StatusCode);
        }

        var bytes = body.GetBuffer().AsMemory(0, (int)body.Length);
        var receipt = await inbox.SubmitAsync(kind, bytes, BodyShape.OneOrArray, context.User.ChargerId(), context.RequestAborted);
        return receipt.Errors.Count == 0
            ? Results.Accepted()
            : Refusal(receipt.Errors, receipt.IsForbidden ? StatusCodes.Status403Forbidden : StatusCodes.Status400BadRequest);
    }

    private static IResult Refusal(IReadOnlyList<FieldError> errors, int status) => Results.ValidationProblem(
        errors.ToDictionary(error => error.Field, error => new[] { error.Reason }),
        $"{(errors[0].Field == Faults.WholeMessage ? "The body" : errors[0].Field)} {errors[0].Reason}.",
        statusCode: status,
        title: "Nothing was stored.");
}
