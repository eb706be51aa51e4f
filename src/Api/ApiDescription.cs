using Aggregator.Contracts;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Aggregator.Api;

/// <summary>
/// The OpenAPI description. It is generated from the routes and their types; this adds what those cannot tell.
/// </summary>
internal static class ApiDescription
{
    private const string KeyScheme = "key";

    private static readonly Dictionary<string, string> Parameters = new()
    {
        ["limit"] = "The most items on a page, from 1 to 1000. Default: 100.",
        ["after"] = "Where the page starts. Follow `next` instead of setting this.",
        ["search"] = "Keeps the items whose id holds this text.",
        ["state"] = "`active` or `ended`.",
        ["atRisk"] = "Keeps the active sessions that are planned to go short, worst first.",
        ["roots"] = "Keeps the feeders that have no registered parent.",
        ["order"] = "`id` (the default), or `use`: feeders in trouble first, then the busiest.",
    };

    public static IServiceCollection AddApiDescription(this IServiceCollection services) =>
        services.AddOpenApi(options =>
            options
                .AddDocumentTransformer((document, _, _) => Done(() => Describe(document)))
                .AddOperationTransformer((operation, context, _) => Done(() => Describe(operation, context)))
                .AddSchemaTransformer((schema, context, _) => Done(() => Describe(schema, context)))
        );

    private static Task Done(Action change)
    {
        change();
        return Task.CompletedTask;
    }

    private static void Describe(OpenApiDocument document)
    {
        document.Info = new()
        {
            Title = "Aggregator",
            Version = "1",
            Description =
                "Power is in kW, energy in kWh and prices per MWh. A period includes its start and not its end.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(
            KeyScheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "From `aggregator keys create`. A service that has no keys asks for none.",
            }
        );
    }

    private static void Describe(OpenApiOperation operation, OpenApiOperationTransformerContext context)
    {
        if (!context.Description.ActionDescriptor.EndpointMetadata.OfType<IAllowAnonymous>().Any())
        {
            operation.Security = [new() { [new(KeyScheme, context.Document)] = [] }];
        }

        foreach (var parameter in operation.Parameters ?? [])
        {
            parameter.Description ??= Parameters.GetValueOrDefault(parameter.Name ?? "");
        }

        if (
            context.Description.RelativePath?.StartsWith("v1/messages/", StringComparison.Ordinal) is true
            && operation.RequestBody?.Content?.Values.Single() is { Schema: { } message } body
        )
        {
            body.Schema = new OpenApiSchema
            {
                OneOf = [message, new OpenApiSchema { Type = JsonSchemaType.Array, Items = message }],
            };
        }
    }

    private static void Describe(OpenApiSchema schema, OpenApiSchemaTransformerContext context)
    {
        // Times have a converter of their own, which hides their form from the generator.
        var type = context.JsonTypeInfo.Type;
        if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
        {
            schema.Type =
                type == typeof(DateTimeOffset) ? JsonSchemaType.String : JsonSchemaType.String | JsonSchemaType.Null;
            schema.Format = "date-time";
        }

        // Besides the object, one time for all days is taken, and a list of seven.
        if (type == typeof(WeeklyTimes))
        {
            schema.Type = JsonSchemaType.Object | JsonSchemaType.String | JsonSchemaType.Array;
            schema.Items = new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Null };
        }

        // A null is left out of an answer.
        foreach (var property in context.JsonTypeInfo.Properties.Where(property => property.IsGetNullable))
        {
            schema.Required?.Remove(property.Name);
        }
    }
}
