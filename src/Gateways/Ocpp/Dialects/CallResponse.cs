using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>What to send back for one of a charger's calls.</summary>
public abstract record CallResponse;

/// <summary>A CALLRESULT that needs nothing stored.</summary>
internal sealed record ImmediateResult(object Payload) : CallResponse;

/// <summary>A CALLRESULT that may go out only once the transaction log's changes are stored.</summary>
public sealed record StoredResult(string? TransactionId, Func<TransactionLog, object> Apply) : CallResponse;

/// <summary>A CALLERROR.</summary>
internal sealed record ErrorResponse(string Code, string Reason) : CallResponse;
