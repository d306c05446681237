package library;

import jakarta.validation.constraints.*;

@lombok.Getter
public class Money {
  @NotNull @Size(min = 3, max = 3) public String currency;
  @PositiveOrZero public long cents;
}
