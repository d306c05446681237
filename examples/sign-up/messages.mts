/** The app's own texts. The plugin has the rest. The translations are machine-written. */
export const messages: Record<string, Record<string, string>> = {
  en: { 'email.taken': 'is already in use', 'password.differs': 'must match the password' },
  ar: { 'email.taken': 'مستخدم بالفعل', 'password.differs': 'يجب أن تطابق كلمة المرور' },
  de: { 'email.taken': 'wird bereits verwendet', 'password.differs': 'muss mit dem Passwort übereinstimmen' },
  es: { 'email.taken': 'ya está en uso', 'password.differs': 'debe coincidir con la contraseña' },
  fr: { 'email.taken': 'est déjà utilisée', 'password.differs': 'doit correspondre au mot de passe' },
  it: { 'email.taken': 'è già in uso', 'password.differs': 'deve coincidere con la password' },
  ja: { 'email.taken': 'すでに使用されています', 'password.differs': 'パスワードと一致しません' },
  ko: { 'email.taken': '이미 사용 중입니다', 'password.differs': '비밀번호와 일치해야 합니다' },
  nl: { 'email.taken': 'is al in gebruik', 'password.differs': 'moet gelijk zijn aan het wachtwoord' },
  pl: { 'email.taken': 'jest już w użyciu', 'password.differs': 'musi być takie samo jak hasło' },
  'pt-BR': { 'email.taken': 'já está em uso', 'password.differs': 'deve ser igual à senha' },
  ru: { 'email.taken': 'уже используется', 'password.differs': 'должен совпадать с паролем' },
  tr: { 'email.taken': 'zaten kullanılıyor', 'password.differs': 'parolayla aynı olmalıdır' },
  uk: { 'email.taken': 'уже використовується', 'password.differs': 'має збігатися з паролем' },
  'zh-CN': { 'email.taken': '已被使用', 'password.differs': '必须与密码一致' },
  'zh-TW': { 'email.taken': '已被使用', 'password.differs': '必須與密碼一致' }
}
