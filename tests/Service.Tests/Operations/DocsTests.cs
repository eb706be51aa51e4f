using System.Text.Json;
using Aggregator.Dispatch;
using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Ingest;
using Aggregator.Market;
using Aggregator.Messaging;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Service.Tests;

public sealed class DocsTests
{
    [Fact]
    public void Every_setting_of_every_section_is_described()
    {
        (string Name, Type Type)[] sections =
        [
            ("BrokerTls", typeof(BrokerTls)),
            ("Planning", typeof(LiveSettings)),
            ("Workers", typeof(WorkerSettings)),
            ("Dispatch", typeof(DispatchSettings)),
            ("Market", typeof(MarketSettings)),
            ("Ocpp", typeof(OcppSettings)),
            ("Ocpp:Upstreams:NAME", typeof(UpstreamSettings)),
            ("OpenAdr:NAME", typeof(OpenAdrSettings)),
            ("Entsoe", typeof(EntsoeSettings)),
        ];
        var page = Page("configuration.md");

        Assert.Equal(
            [],
            sections
                .SelectMany(section => Settings($"{section.Name}:", section.Type))
                .Where(name => !page.Contains($"`{name}`"))
        );
    }

    [Fact]
    public void Every_field_of_every_inbound_message_is_described()
    {
        var lines = Page("messages.md").Split('\n');

        Assert.All(MessageKind.All, kind =>
        {
            var row = Assert.Single(lines, line => line.StartsWith($"| `{kind.Name}` |", StringComparison.Ordinal));
            var fields = kind.Type.GetProperties().Where(field => field.DeclaringType == kind.Type);
            Assert.All(fields, field => Assert.Contains(JsonNamingPolicy.CamelCase.ConvertName(field.Name), row));
        });
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(SharedMaterial.Checkout, "docs", name));

    private static IEnumerable<string> Settings(string prefix, Type section) =>
        section
            .GetProperties()
            .Where(setting => setting.CanWrite)
            .SelectMany(setting =>
                setting.PropertyType switch
                {
                    { IsClass: true } inner when inner.Assembly == section.Assembly => Settings(
                        $"{prefix}{setting.Name}:",
                        inner
                    ),
                    { GenericTypeArguments: [{ IsClass: true } item] } when item.Assembly == section.Assembly =>
                    [
                        prefix + setting.Name,
                        .. Settings("", item),
                    ],
                    _ => [prefix + setting.Name],
                }
            );
}
