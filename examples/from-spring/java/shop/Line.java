package shop;

import jakarta.validation.constraints.*;
import java.math.BigDecimal;
import lombok.Data;

@Data
public class Line {
  @NotBlank
  private String sku;

  @NotNull
  @Min(1)
  @Max(99)
  private Integer quantity = 1;

  @Positive
  @Digits(integer = 6, fraction = 2)
  private BigDecimal price;
}
