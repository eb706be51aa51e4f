using System.ComponentModel.DataAnnotations;

namespace Aggregator.Gateways.Polling;

/// <summary>An address that secrets may be sent to, if one is given.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SecureAddressAttribute() : ValidationAttribute(Rule)
{
    public const string Rule = $"{{0}} {OutsideHttp.AddressRule}";

    public override bool IsValid(object? value) => value is not Uri address || OutsideHttp.IsFitForSecrets(address);
}
