using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Aggregator.Contracts;
using Aggregator.Ingest;
using Aggregator.Messaging;

namespace Aggregator.Product.Tests;

/// <summary>Builds the AsyncAPI description from the service's list of messages, and the contracts with their XML docs.</summary>
internal static partial class AsyncApiDocument
{
    private static readonly Dictionary<string, string> RoutingKeys = new()
    {
        ["setpoint-issued"] = "chargerId",
        ["bid-published"] = "zone",
        ["alert-raised"] = "kind",
        ["message-rejected"] = "name",
    };

    private static readonly JsonSerializerOptions Written = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.Strict,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
        NewLine = "\n",
    };

    private static readonly Dictionary<string, XElement> Docs = XDocument
        .Load(Path.ChangeExtension(typeof(InboundMessage).Assembly.Location, "xml"))
        .Descendants("member")
        .ToDictionary(member => (string)member.Attribute("name"));

    public static string Build()
    {
        JsonObject channels = [],
            operations = [],
            messages = [];
        foreach (
            var (name, type) in MessageKind
                .All.Select(kind => (kind.Name, kind.Type))
                .Concat(Exchanges.Outbound.Select(pair => (pair.Value, pair.Key)))
        )
        {
            var isOutbound = Exchanges.Outbound.ContainsKey(type);
            var exchange = new
            {
                name = Exchanges.Plain(name),
                type = isOutbound ? "topic" : "fanout",
                durable = true,
                autoDelete = false,
            };
            channels[name] = Node(
                new
                {
                    address = isOutbound ? "{routingKey}" : "",
                    parameters = isOutbound
                        ? new { routingKey = new { description = $"The message's `{RoutingKeys[name]}`." } }
                        : null,
                    messages = new Dictionary<string, object> { [name] = Reference($"#/components/messages/{name}") },
                    bindings = new { amqp = new { @is = "routingKey", exchange } },
                }
            );
            operations[name] = Node(
                new { action = isOutbound ? "send" : "receive", channel = Reference($"#/channels/{name}") }
            );
            messages[name] = Node(
                new
                {
                    name,
                    summary = Summary($"T:{type.FullName}"),
                    payload = Schema(type),
                }
            );
        }

        var info = new
        {
            title = "Aggregator",
            version = "1",
            description = "Plain JSON on RabbitMQ. Power is in kW, energy in kWh and prices per MWh. Null is the same as absent, and unknown fields are ignored.",
        };
        var document = Node(
            new
            {
                asyncapi = "3.1.0",
                info,
                defaultContentType = "application/json",
                servers = new
                {
                    broker = new
                    {
                        host = "localhost:5672",
                        protocol = "amqp",
                        protocolVersion = "0.9.1",
                    },
                },
                channels,
                operations,
                components = new { messages },
            }
        );
        return document.ToJsonString(Written) + "\n";
    }

    private static JsonNode Node(object value) => JsonSerializer.SerializeToNode(value, Written);

    private static JsonObject Reference(string target) => new() { ["$ref"] = target };

    private static JsonNode Schema(Type type) =>
        Written.GetJsonSchemaAsNode(
            type,
            new()
            {
                TreatNullObliviousAsNonNullable = true,
                TransformSchemaNode = (context, schema) =>
                {
                    if (context.TypeInfo.Type == typeof(WeeklyTimes))
                    {
                        schema = JsonNode.Parse(WeeklyTimesReader.Schema);
                    }

                    if (context.PropertyInfo?.AttributeProvider is PropertyInfo property)
                    {
                        schema["description"] = Summary($"P:{property.DeclaringType.FullName}.{property.Name}");
                    }

                    // The service leaves out what is null.
                    var optional = context
                        .TypeInfo.Properties.Where(field => field.IsGetNullable)
                        .Select(field => field.Name)
                        .ToList();
                    (schema as JsonObject)?["required"]?.AsArray().RemoveAll(name => optional.Contains((string)name));
                    return schema;
                },
            }
        );

    private static string Summary(string member) =>
        Spaces().Replace(string.Concat(Docs[member].Element("summary").Nodes().Select(Text)), " ").Trim();

    private static string Text(XNode node) =>
        node switch
        {
            XElement element when element.Attribute("cref")?.Value is { } target =>
                $"`{JsonNamingPolicy.CamelCase.ConvertName(target.Split('.')[^1])}`",
            XElement element => $"`{element.Value}`",
            _ => ((XText)node).Value,
        };

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
