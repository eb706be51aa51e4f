using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Aggregator.Flexibility.Engine;

/// <summary>Many sets of slots in one array, a bit a slot.</summary>
internal readonly struct SlotSets
{
    private readonly ulong[] _bits;
    private readonly int _words;

    public SlotSets(int count, int slots)
    {
        // Whole 128-bit vectors: a day of quarter hours is one register.
        _words = (slots + 127) / 128 * 2;
        _bits = new ulong[checked(count * _words)];
    }

    public SlotSet this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(ref _bits[index * _words], _words);
    }

    /// <summary>The union of the chosen sets: bit k chooses set <paramref name="first"/> + k.</summary>
    public void Unite(int first, ulong chosen, SlotSet result)
    {
        for (var word = 0; word < _words; word += 2)
        {
            var union = Vector128<ulong>.Zero;
            for (var left = chosen; left != 0; left &= left - 1)
            {
                union |= this[first + BitOperations.TrailingZeroCount(left)].Vector(word);
            }

            union.StoreUnsafe(ref result.Word(word));
        }
    }

    /// <summary>Those of the chosen sets that have a slot in common with another.</summary>
    public ulong Meeting(int first, ulong chosen, SlotSet other)
    {
        var meeting = 0UL;
        for (var word = 0; word < _words; word += 2)
        {
            // No branch on the test itself: it cannot be predicted.
            var slots = other.Vector(word);
            for (var left = slots == Vector128<ulong>.Zero ? 0 : chosen & ~meeting; left != 0; left &= left - 1)
            {
                var bit = BitOperations.TrailingZeroCount(left);
                meeting |= ((this[first + bit].Vector(word) & slots) != Vector128<ulong>.Zero ? 1UL : 0UL) << bit;
            }
        }

        return meeting;
    }

    public void ClearFirst(int count) => _bits.AsSpan(0, count * _words).Clear();

    public void CopyFrom(SlotSets other) => other._bits.AsSpan().CopyTo(_bits);
}

/// <summary>
/// A view of one set of slots. <see cref="Vector128"/> falls back to scalar code where there is no SIMD.
/// </summary>
internal readonly ref struct SlotSet
{
    private readonly ref ulong _first;
    private readonly int _words;

    public SlotSet(ref ulong first, int words)
    {
        _first = ref first;
        _words = words;
    }

    public bool IsEmpty
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !Meets(this);
    }

    public bool Has(int slot) => (Word(slot >> 6) & (1UL << slot)) != 0;

    public void Add(int slot) => Word(slot >> 6) |= 1UL << slot;

    public void Remove(int slot) => Word(slot >> 6) &= ~(1UL << slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int slot, bool isIn)
    {
        ref var word = ref Word(slot >> 6);
        word = (word & ~(1UL << slot)) | ((isIn ? 1UL : 0UL) << slot);
    }

    /// <summary>Sets the 64 slots from a multiple of 64 on.</summary>
    public void PutWord(int first, ulong bits) => Word(first >> 6) = bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetToDifference(SlotSet one, SlotSet other)
    {
        for (var word = 0; word < _words; word += 2)
        {
            Vector128.AndNot(one.Vector(word), other.Vector(word)).StoreUnsafe(ref Word(word));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRange(int first, int end)
    {
        for (var word = 0; word < _words; word++)
        {
            Word(word) |= Below(end - (word << 6)) & ~Below(first - (word << 6));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meets(SlotSet other)
    {
        var common = Vector(0) & other.Vector(0);
        for (var word = 2; word < _words; word += 2)
        {
            common |= Vector(word) & other.Vector(word);
        }

        return common != Vector128<ulong>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAll(SlotSet other) => AddCommon(other, other);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCommon(SlotSet one, SlotSet other)
    {
        for (var word = 0; word < _words; word += 2)
        {
            (Vector(word) | (one.Vector(word) & other.Vector(word))).StoreUnsafe(ref Word(word));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RemoveAll(SlotSet other) => SetToDifference(this, other);

    public void CopyFrom(SlotSet other)
    {
        RemoveAll(this);
        AddAll(other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void KeepEither(SlotSet one, SlotSet other)
    {
        for (var word = 0; word < _words; word += 2)
        {
            (Vector(word) & (one.Vector(word) | other.Vector(word))).StoreUnsafe(ref Word(word));
        }
    }

    /// <summary>The first slot from <paramref name="from"/> on, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int from) => NextCommon(this, from);

    /// <summary>The first slot from <paramref name="from"/> on that is in both sets, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextCommon(SlotSet other, int from)
    {
        var mask = ulong.MaxValue << from;
        for (var word = from >> 6; word < _words; word++, mask = ulong.MaxValue)
        {
            var common = Word(word) & other.Word(word) & mask;
            if (common != 0)
            {
                return (word << 6) + BitOperations.TrailingZeroCount(common);
            }
        }

        return -1;
    }

    /// <summary>The first slot from <paramref name="from"/> on that is outside this set or inside the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextOutsideOrIn(SlotSet other, int from)
    {
        var mask = ulong.MaxValue << from;
        for (var word = from >> 6; word < _words; word++, mask = ulong.MaxValue)
        {
            var stops = (~Word(word) | other.Word(word)) & mask;
            if (stops != 0)
            {
                return (word << 6) + BitOperations.TrailingZeroCount(stops);
            }
        }

        return _words << 6;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountCommon(SlotSet other)
    {
        var count = 0;
        for (var word = 0; word < _words; word++)
        {
            count += BitOperations.PopCount(Word(word) & other.Word(word));
        }

        return count;
    }

    public Enumerator GetEnumerator() => new(this);

    // Without branches, because the ends of stays cannot be predicted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Below(int bits) =>
        (((1UL << bits) - 1) | (ulong)(long)((63 - bits) >> 31)) & ~(ulong)(long)(bits >> 31);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref ulong Word(int index)
    {
        Debug.Assert((uint)index < (uint)_words, "The slot is within the horizon.");
        return ref Unsafe.Add(ref _first, index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<ulong> Vector(int word) => Vector128.LoadUnsafe(ref Word(word));

    public ref struct Enumerator(SlotSet set)
    {
        private readonly SlotSet _set = set;
        private int _word = -1;
        private ulong _bits;

        public readonly int Current => (_word << 6) + BitOperations.TrailingZeroCount(_bits);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            for (_bits &= _bits - 1; _bits == 0; _bits = _set.Word(_word))
            {
                if (++_word == _set._words)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
