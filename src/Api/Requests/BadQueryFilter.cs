using System.ComponentModel;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Metadata;

namespace Aggregator.Api;

/// <summary>Answers a bad query parameter with a 400 that names it.</summary>
internal static class BadQueryFilter
{
    public static async ValueTask<object?> RefuseAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        try
        {
            CheckForm(context.HttpContext);
            return await next(context);
        }
        catch (BadQueryException bad)
        {
            return TypedResults.ValidationProblem(new Dictionary<string, string[]> { [bad.Parameter] = [bad.Message] });
        }
    }

    private static void CheckForm(HttpContext context)
    {
        // The framework has noticed a value of the wrong type by now, but would not say which.
        var isUnbound = context.Response.StatusCode == StatusCodes.Status400BadRequest;
        foreach (var parameter in context.GetEndpoint()?.Metadata.GetOrderedMetadata<IParameterBindingMetadata>() ?? [])
        {
            var name = JsonNamingPolicy.CamelCase.ConvertName(parameter.Name);
            if (!context.Request.Query.TryGetValue(name, out var values))
            {
                continue;
            }

            // PostgreSQL cannot even compare such text.
            var text = values.ToString();
            if (text.Contains('\0'))
            {
                throw new BadQueryException(name, "Must not hold the character U+0000.");
            }

            if (isUnbound && !IsOfType(text, parameter.ParameterInfo.ParameterType))
            {
                throw new BadQueryException(
                    name,
                    $"'{text}' is not a value that it takes. /openapi/v1.json gives its type."
                );
            }
        }
    }

    private static bool IsOfType(string text, Type type) =>
        text.Length > 0 && TypeDescriptor.GetConverter(type).IsValid(text);
}
